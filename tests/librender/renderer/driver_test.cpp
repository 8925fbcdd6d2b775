#include <catch2/catch.hpp>
#include <future>
#include <mutex>
#include <regex>
#include <set>
#include <thread>

#include "librender/gl/shader_files.h"
#include "librender/modes.h"
#include "librender/trial.h"
#include "tests/librender/renderer/gl_spy.h"
#include "tests/librender/renderer/stills.h"
#include "tests/support/process.h"

using namespace gangway;
using namespace gangway::render;
using namespace gangway::stills;
using Catch::Contains;

namespace {

/// Runs `work` with a context that has linked nothing yet.
void inNewContext(const std::function<void(gl::GlContext&)>& work) {
  context();
  std::async(std::launch::async, [&] { work(*gl::createHeadlessContext()); }).get();
}

/// Has the driver see `to` wherever a shader has `from`.
void rewriteShaders(GlSpy& spy, const std::string& from, const std::string& to) {
  spy.replace<glShaderSource>([=](auto real, GLuint shader, GLsizei, const GLchar* const* texts, const GLint*) {
    std::string text = texts[0];
    if (const std::size_t at = text.find(from); at != std::string::npos) text.replace(at, from.size(), to);
    const char* changed = text.c_str();
    real(shader, 1, &changed, nullptr);
  });
}

/// Only to this thread, so that llvmpipe's other pipes still take its lock. A card is tried once in a process, so each
/// test gives its own name.
void poseAsDevice(GlSpy& spy, const std::string& name) {
  spy.replace<glGetString>([name, poser = std::this_thread::get_id()](auto real, GLenum what) {
    return what == GL_RENDERER && std::this_thread::get_id() == poser ? reinterpret_cast<const GLubyte*>(name.c_str())
                                                                      : real(what);
  });
}

/// The calls of overloaded built-in functions that mix a whole number with floats, which some compilers of NVIDIA's
/// refuse as ambiguous.
std::vector<std::string> mixedCallsIn(const std::string& text) {
  static const std::regex kCall(R"(\b(clamp|mix|min|max|step|smoothstep|mod|pow|textureLod)\()");
  static const std::regex kWhole(R"(\s*-?\d+\s*)");
  std::vector<std::string> found;
  for (auto call = std::sregex_iterator(text.begin(), text.end(), kCall); call != std::sregex_iterator(); ++call) {
    std::size_t start = call->position() + call->length();
    for (std::size_t at = start, depth = 1; depth > 0; ++at) {
      depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
      if (depth > 1 || (depth == 1 && text[at] != ',')) continue;
      if (std::regex_match(text.substr(start, at - start), kWhole))
        found.push_back(text.substr(call->position(), at - call->position()));
      start = at + 1;
    }
  }
  return found;
}

}  // namespace

TEST_CASE("every variant of every shader is linked at the start, and passes glslang", "[driver]") {
  std::mutex mutex;
  std::set<std::pair<std::string, std::string>> shaders;
  std::size_t atStart = 0;
  std::size_t late = 0;
  inNewContext([&](gl::GlContext& fresh) {
    GlSpy spy;
    spy.watch<glShaderSource>([&](GLuint shader, GLsizei, const GLchar* const* texts, const GLint*) {
      GLint stage = 0;
      glGetShaderiv(shader, GL_SHADER_TYPE, &stage);
      const std::scoped_lock lock(mutex);
      shaders.emplace(stage == GL_VERTEX_SHADER ? "vert" : stage == GL_FRAGMENT_SHADER ? "frag" : "comp", texts[0]);
    });
    std::vector<CullOptions> all{{.mode = "frustum", .reproject = true}};
    for (const std::string_view mode : cullModeNames()) all.push_back({mode});
    for (CullOptions& cull : all) {
      if (cull.usesLabels()) cull.references.labelling = reference::Labelling::kCompute;
      Renderer renderer(yard(), fresh, {.cull = cull, .findExact = !cull.reproject});
      atStart = shaders.size();
      View view =
          reviewed(viewFrom({13, -7, 11}, {10, 10, 1}), yard(), {.sections = {{0, 0, 1, 2}}, .ghost = {"tank"}});
      view.sizePixels = {32, 32};
      view.polish.edges = true;
      renderer.drawStill(view);
      late += shaders.size() - atStart;
    }
  });
  CHECK(late == 0);

  TemporaryFolder folder;
  std::vector<std::string> command{"glslangValidator", "--quiet"};
  std::string all;
  for (const auto& [stage, text] : shaders) {
    command.push_back(folder.write(std::to_string(command.size()) + "." + stage, text));
    CHECK(mixedCallsIn(text) == std::vector<std::string>());
    all += text;
  }
  const auto said = runProgram(command);
  INFO(said.out);
  CHECK(said.status == 0);
  for (const auto& [name, text] : gl::shaderFiles()) {
    CAPTURE(name);
    CHECK(all.find(text.substr(text.rfind('"') + 1)) != std::string::npos);
  }
  CHECK(mixedCallsIn("x = clamp(min(a, b), 0.5, 2) + max(vec2(1, 2), 0.0);").size() == 1);
}

TEST_CASE("if the driver refuses a shader, another mode draws and says why", "[driver]") {
  using Case = std::tuple<std::string, std::string, std::string, std::string, std::string>;
  const Case given = GENERATE(Case{"llvmpipe", "gpu", "State stateOf(", "levels.comp", "cpu"},
                              Case{"Card A", "gpu", "State stateOf(", "levels.comp", "hzb"},
                              Case{"Card B", "hzb", "float depthAt(", "pyramid.comp", "cpu"},
                              Case{"Card C", "auto", "vec3 lit(", "pool.frag", "cpu"});
  const auto& [device, asked, spoilt, file, wanted] = given;
  CAPTURE(device);
  std::string mode;
  std::string warning;
  int covered = 0;
  inNewContext([&, device = device, asked = asked, spoilt = spoilt](gl::GlContext& fresh) {
    GlSpy spy;
    poseAsDevice(spy, device);
    rewriteShaders(spy, spoilt, "nonsense " + spoilt);
    Renderer renderer(yard(), fresh, {{asked}});
    renderer.drawStill(viewFrom({13, -7, 11}, {10, 10, 1}));
    mode = renderer.cullMode();
    warning = renderer.modeWarning().value_or("");
    covered = countCovered(renderer.readDepth());
  });
  CHECK(mode == wanted);
  CHECK_THAT(warning, Contains(file) && Contains("error"));
  CHECK(covered > 10000);
}

TEST_CASE("a refused shader drops no option in silence", "[driver]") {
  std::optional<ExactVisibility> visibility;
  std::string warning;
  std::string refusal;
  inNewContext([&](gl::GlContext& fresh) {
    GlSpy spy;
    poseAsDevice(spy, "Card E");
    rewriteShaders(spy, "State stateOf(", "nonsense State stateOf(");
    Renderer renderer(yard(), fresh, {.cull = {"gpu"}, .findExact = true});
    visibility = renderer.drawStill(viewFrom({13, -7, 11}, {10, 10, 1})).visibility;
  });
  inNewContext([&](gl::GlContext& fresh) {
    GlSpy spy;
    poseAsDevice(spy, "Card F");
    rewriteShaders(spy, "vec3 lit(", "nonsense vec3 lit(");
    RenderOptions options{.cull = {.mode = "hzb", .reproject = true}};
    options.remote.servers.push_back({"127.0.0.1", 0});
    warning = Renderer(yard(), fresh, options).modeWarning().value_or("");
    try {
      const Renderer renderer(yard(), fresh, {.cull = {"hzb"}, .findExact = true});
    } catch (const std::runtime_error& error) {
      refusal = error.what();
    }
  });
  CHECK(visibility.value().triangles > 0);
  CHECK_THAT(warning, Contains("cpu draws") && Contains("no server") && Contains("no reprojection"));
  CHECK_THAT(refusal, Contains("refused the shaders"));
}

TEST_CASE("a card is tried once, and a frame does not ask for its name", "[driver]") {
  context();
  GlSpy spy;
  poseAsDevice(spy, "Card D");
  int draws = 0;
  int questions = 0;
  spy.watch<glDispatchCompute>([&](auto...) { ++draws; });
  spy.watch<glGetString>([&](auto...) { ++questions; });
  Renderer first(yard(), context(), {});
  CHECK(std::exchange(draws, 0) > 0);
  first.setCullMode("auto");
  Renderer second(yard(), context(), {});
  CHECK(draws == 0);
  CHECK(second.cullMode() == "gpu");
  questions = 0;
  second.submit(viewFrom({13, -7, 11}, {10, 10, 1}));
  second.draw(Patience::kWait);
  CHECK(questions == 0);
}

TEST_CASE("polish leaves no frame round the picture on a driver that rounds in another way", "[driver]") {
  View view = viewFrom({10, 4, 6}, {10, 7, 0});
  view.polish = {.ambientOcclusion = true, .edges = true};
  const Still usual = stillOf(yard(), view, {{"gpu"}});
  REQUIRE(usual.depth.at(0, 0) > 0);
  ColourImage other;
  inNewContext([&](gl::GlContext& fresh) {
    GlSpy spy;
    rewriteShaders(spy, "vec3 here = pointAt(pixel, 0.0)", "vec3 here = pointAt(pixel, 0.0) * 1.0000002");
    Renderer renderer(yard(), fresh, {{"gpu"}});
    renderer.drawStill(view);
    other = renderer.readColour();
  });
  CHECK(countDifferent(usual.colour, other, 8) < 10);
}

TEST_CASE("on a card, auto takes the best mode that draws rightly", "[driver]") {
  const auto [from, to, wanted] = GENERATE(
      table<std::string, std::string, std::string>({{"nothing that is there", "", "gpu"},
                                                    {"State stateOf(", "nonsense State stateOf(", "hzb"},
                                                    {"Command(3u * facts.y", "Command(facts.y / 2u * 3u", "hzb"},
                                                    {"normal = turn * normal;", "normal = -normal;", "cpu"}}));
  CAPTURE(from);
  ChosenMode chosen;
  inNewContext([&, from = from, to = to](gl::GlContext& fresh) {
    GlSpy spy;
    rewriteShaders(spy, from, to);
    chosen = bestModeOn(fresh, yard());
  });
  CHECK(chosen.mode == wanted);
  CHECK(chosen.warning.has_value() == (wanted != "gpu"));
}

TEST_CASE("auto passes over gpu where the driver pays for commands that are not used", "[driver]") {
  GlSpy spy;
  context();
  spy.watch<glMultiDrawElementsIndirectCountARB>([](GLenum, GLenum, const void*, GLintptr, GLsizei most, GLsizei) {
    std::this_thread::sleep_for(std::chrono::microseconds(most));
  });
  const ChosenMode chosen = bestModeOn(context(), yard());
  CHECK(chosen.mode == "hzb");
  CHECK_FALSE(chosen.warning);
}

TEST_CASE("a stray GL error is told in the driver's words, once, and drawing goes on", "[driver]") {
  Renderer renderer(yard(), context(), {{"gpu"}});
  for (const std::size_t told : {1, 0}) {
    glEnable(GL_TEXTURE_WRAP_S);
    renderer.drawStill(viewFrom({13, -7, 11}, {10, 10, 1}));
    CHECK(countCovered(renderer.readDepth()) > 10000);
    const std::vector<std::string> complaints = gl::takeDriverComplaints();
    REQUIRE(complaints.size() == told);
    // Mesa names the function, and NVIDIA's driver its parameter.
    if (told > 0) CHECK_THAT(complaints[0], Contains("glEnable") || Contains("<cap>"));
  }
  GlSpy spy;
  spy.replace<glGetError>([](auto) -> GLenum { return GL_OUT_OF_MEMORY; });
  CHECK_THROWS_WITH(renderer.drawStill(viewFrom({13, -7, 11}, {10, 10, 1})), Contains("--memory"));
}

TEST_CASE("a driver that snaps or fills otherwise is given whole meshlets", "[driver]") {
  const View view = viewFrom({13, -7, 11}, {10, 10, 1});
  const RenderOptions options{.cull = {"cpu"}, .findExact = true};
  const Still usual = stillOf(yard(), view, options);
  GlSpy spy;
  spy.replace<glGetIntegerv>([](auto real, GLenum name, GLint* value) {
    real(name, value);
    if (name == GL_SUBPIXEL_BITS) *value = 4;
  });
  const Still careful = stillOf(yard(), view, options);
  CHECK_FALSE(usual.report.visibility.value().missedTriangles);
  CHECK(careful.report.visibility.value().missedTriangles == 0);
  CHECK(careful.report.triangles > usual.report.triangles);
}
