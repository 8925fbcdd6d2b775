#include "cmd/cull_arguments.h"

#include <bit>

#include "cmd/frame_arguments.h"
#include "cmd/names.h"
#include "cmd/print.h"
#include "cmd/values.h"
#include "libbase/net/token.h"
#include "librender/methods/common/reference_pipes.h"
#include "librender/modes.h"

namespace gangway::cmd {
namespace {

constexpr std::array<std::pair<std::string_view, render::reference::ReferencePlacement>, 3> kPlacementNames{
    {{"basic", render::reference::ReferencePlacement::kBasic},
     {"fan", render::reference::ReferencePlacement::kFan},
     {"predictive", render::reference::ReferencePlacement::kPredictive}}};

constexpr std::array<std::pair<std::string_view, render::reference::Labelling>, 4> kLabellingNames{
    {{"auto", render::reference::Labelling::kAuto},
     {"cpu", render::reference::Labelling::kCpu},
     {"readback", render::reference::Labelling::kReadBack},
     {"compute", render::reference::Labelling::kCompute}}};

/// Each stands for itself.
std::vector<std::pair<std::string_view, std::string_view>> choicesOf(const std::vector<std::string_view>& names) {
  std::vector<std::pair<std::string_view, std::string_view>> choices;
  choices.reserve(names.size());
  for (const std::string_view name : names) choices.emplace_back(name, name);
  return choices;
}

void declareCells(Arguments& arguments, render::CullOptions& cull) {
  constexpr int kMostTriangles = 1000000000;
  render::hom::HomOptions& hom = cull.hom;
  const auto nearModes = choicesOf({"auto", "frustum", "hzb", "cpu", "hom"});
  arguments.value("--near-cull", "MODE",
                  fmt::format("With cells, how to cull near geometry: {} (default auto)", listOf(nearModes)),
                  [&cull, nearModes](const std::string& text) { cull.near = parseName(nearModes, text); });
  arguments.value("--hom-opacity", "SHARE",
                  "With hom, what is covered by this share hides all behind it (approximate below 1)",
                  [&hom](const std::string& text) { hom.opacity = static_cast<float>(parseNumber(text, 0.5, 1)); });
  arguments.value("--hom-occluders", "TRIANGLES",
                  fmt::format("With hom, the most to draw as occluders (default {})", hom.occluderTriangles),
                  [&hom](const std::string& text) { hom.occluderTriangles = parseInteger(text, 0, kMostTriangles); });
  arguments.value(
      "--hom-above", "TRIANGLES",
      fmt::format("With hom inside a cell, test occlusion only above this many (default {})", hom.aboveTriangles),
      [&hom](const std::string& text) { hom.aboveTriangles = parseInteger(text, 0, kMostTriangles); });
}

void checkCells(const render::CullOptions& cull) {
  const bool cells = cull.mode == "cells";
  if (cull.near != "auto" && !cells) throw UsageError("--near-cull needs --cull cells");
  if (cull.hom != render::hom::HomOptions{} && cull.mode != "hom" && cull.near != "hom")
    throw UsageError("--hom-opacity, --hom-occluders and --hom-above need --cull hom or --near-cull hom");
  if (cells && cull.reproject) throw UsageError("--reproject does not go with --cull cells");
}

void declareConservative(Arguments& arguments, render::CullOptions& cull) {
  arguments.value("--hzb-shrink", "N", "With hzb, cull with depths at least 2, 4 or 8 times smaller each way",
                  [&cull](const std::string& text) {
                    cull.hzb.shrink = parseInteger(text, 1, 8);
                    if (!std::has_single_bit(static_cast<unsigned>(cull.hzb.shrink)))
                      throw UsageError("give 1, 2, 4 or 8");
                  });
  arguments.value("--hzb-nth", "N", "With hzb, keep the Nth farthest of each four depths (approximate above 1)",
                  [&cull](const std::string& text) { cull.hzb.nthFarthest = parseInteger(text, 1, 4); });
  arguments.flag("--hzb-async", "With hzb, never wait for culling (approximate)", cull.hzb.asynchronous);
  arguments.value("--switch-pixels", "N",
                  "With switch, in motion, do not refine a node that shows at fewer than N pixels (approximate)",
                  [&cull](const std::string& text) {
                    cull.faintPixels = parseInteger(text, 0, render::kMaxSidePixels * render::kMaxSidePixels);
                  });
}

void declareRemote(Arguments& arguments, render::remote::RemoteOptions& remote) {
  remote.tell = printMessage;
  // Options are parsed in the order in which they are declared, so a file is read before the environment is asked.
  arguments.value("--token-file", "FILE",
                  fmt::format("The token that the servers demand (default: ${})", kTokenVariable),
                  [&remote](const std::string& text) {
                    if (text.empty()) throw UsageError("the path is empty");
                    remote.token = readToken(text);
                  });
  const auto addServer = [&remote](const std::string& text) {
    remote.servers.push_back(parseEndpoint(text, 1));
    if (remote.token.empty()) remote.token = readToken({});
  };
  arguments.value("--remote", "HOST:PORT",
                  "Use `gangway serve`: one server for hzb or cpu, two for switch, or one for each reference pipe",
                  addServer, Arguments::Count::kRepeated);
  arguments.value(
      "--remote-wait", "MS", fmt::format("Cull locally when a server is this late (default {})", remote.wait.count()),
      [&remote](const std::string& text) { remote.wait = std::chrono::milliseconds(parseInteger(text, 1, 60000)); });
}

void declareReferences(Arguments& arguments, render::CullOptions& cull) {
  render::reference::ReferenceOptions& options = cull.references;
  const auto number = [&](const char* name, const char* kind, const char* help, double& into, double least,
                          double most) {
    arguments.value(name, kind, fmt::format("{} (default {})", help, into),
                    [&into, least, most](const std::string& text) { into = parseNumber(text, least, most); });
  };
  const auto integer = [&](const char* name, const char* kind, const std::string& help, int& into, int least,
                           int most) {
    arguments.value(name, kind, help,
                    [&into, least, most](const std::string& text) { into = parseInteger(text, least, most); });
  };
  arguments.flag("--reproject", "In motion, draw the pixels of reference pictures as points (approximate)",
                 cull.reproject);
  arguments.flag("--projective", "With --reproject, colour the points by projective texturing", options.projective);
  integer("--references", "N", "With ids, histogram or --reproject, the reference pipes (default 1, or 2 for a fan)",
          options.pipes, 1, render::kMostReferencePipes);
  arguments.value("--placement", "NAME",
                  fmt::format("Where reference cameras go: {} (default predictive)", listOf(kPlacementNames)),
                  [&options](const std::string& text) { options.placement = parseName(kPlacementNames, text); });
  number("--reference-scale", "SHARE", "A reference's sides, as a share of the picture's", options.scale, 0.01, 4);
  number("--reference-fov", "DEGREES", "What a reference adds to the field of view", options.extraDegrees, 0, 120);
  number("--fan-angle", "DEGREES", "The angle between the references of a fan", options.fanDegrees, 0, 180);
  integer("--predict", "FRAMES",
          fmt::format("The farthest ahead that references look (default {})", options.mostFramesAhead),
          options.mostFramesAhead, 0, render::reference::ReferenceOptions{}.mostFramesAhead);
  arguments.value("--labels", "NAME",
                  fmt::format("How reference pipes draw and count: {} (default auto)", listOf(kLabellingNames)),
                  [&options](const std::string& text) { options.labelling = parseName(kLabellingNames, text); });
  integer("--filter", "N",
          fmt::format("With histogram, take the mean of this many control views (default {})", options.filterViews),
          options.filterViews, 1, 64);
  number("--threshold", "PIXELS", "With histogram, draw what has more pixels than this in the control view",
         options.thresholdPixels, 0, 1e6);
}

void checkReferences(const render::CullOptions& cull, std::size_t servers) {
  const render::reference::ReferenceOptions& given = cull.references;
  const render::reference::ReferenceOptions usual{.framesPerSecond = given.framesPerSecond};
  if (cull.reproject && cull.usesLabels()) throw UsageError("--reproject does not go with --cull ids or histogram");
  if (given.projective && !cull.reproject) throw UsageError("--projective needs --reproject");
  if ((given.filterViews != usual.filterViews || given.thresholdPixels > 0) && cull.mode != "histogram")
    throw UsageError("--filter and --threshold need --cull histogram");
  if (given != usual && !cull.usesReferences())
    throw UsageError("the options of reference pipes need --cull ids, --cull histogram or --reproject");
  if (servers > 0 &&
      (given.labelling != usual.labelling || (given.pipes > 0 && static_cast<std::size_t>(given.pipes) != servers)))
    throw UsageError(
        "each --remote is one reference pipe, which chooses how to draw; leave out --references and --labels");
}

}  // namespace

void declareCulling(Arguments& arguments, render::RenderOptions& render) {
  render::CullOptions& cull = render.cull;
  const auto modes = choicesOf(render::cullModeNames());
  arguments.value("--cull", "MODE", fmt::format("How to cull: {} (default auto)", listOf(modes)),
                  [&cull, modes](const std::string& text) { cull.mode = parseName(modes, text); });
  arguments.group = kCullingGroup;
  declareConservative(arguments, render.cull);
  declareCells(arguments, render.cull);
  declareReferences(arguments, render.cull);
  declareRemote(arguments, render.remote);
  arguments.group.clear();
}

void checkCulling(const render::RenderOptions& render) {
  const std::string_view mode = render.cull.mode;
  const std::size_t servers = render.remote.servers.size();
  if ((render.cull.hzb.approximate() || render.cull.hzb.shrink > 1) && (mode != "hzb" || servers > 0))
    throw UsageError("--hzb-shrink, --hzb-nth and --hzb-async need --cull hzb, and no --remote");
  if (render.cull.faintPixels > 0 && mode != "switch") throw UsageError("--switch-pixels needs --cull switch");
  if (render::serversFor(render.cull, servers) != servers) {
    throw UsageError(fmt::format(
        "give --remote once for --cull hzb or cpu, twice for --cull switch, or up to {} times for references",
        render::kMostReferencePipes));
  }
  if (mode == "gpu" && render.cull.reproject) throw UsageError("--reproject does not go with --cull gpu; use hzb");
  if (render.device.none && ((mode != "auto" && mode != "cpu") || render.cull.reproject || servers > 0))
    throw UsageError("with --device none only --cull cpu can draw, without --reproject or --remote");
  checkCells(render.cull);
  checkReferences(render.cull, servers);
}

}  // namespace gangway::cmd
