#include "tests/end_to_end/window/session.h"

#include <algorithm>

#include "formats/documents/camera_file.h"
#include "tests/support/process.h"

namespace gangway {

Session::Session(const TemporaryFolder& folder, std::vector<std::string> arguments,
                 const std::vector<std::string>& variables)
    : folder_(folder.path()), program_(command(std::move(arguments), variables), folder / "log") {
  await("a window", [&] { return !(window_ = desktop.findWindow()).empty() || program_.status(); });
  if (window_.empty()) throw std::runtime_error("gangway opened no window: " + output());
  act("windowmove " + window_ + " 0 0 windowfocus " + window_);
}

void Session::act(const std::string& words) const {
  send(words);
  settle();
}

void Session::settle(double seconds) const {
  // On a busy machine, the program may only be waiting for the server.
  await("rest", [&] { return program_.sleepsFor(seconds) && desktop.idle() && program_.sleepsFor(0.02); });
}

bool Session::says(const std::string& text) const {
  return eventually([&] { return output().find(text) != std::string::npos; });
}

std::vector<Camera> Session::record(const std::string& words) {
  send("key r");
  send(words);
  return readCameras(saveWith("r"));
}

int Session::quit() {
  send("key ctrl+q");
  await("the end", [&] { return program_.status().has_value(); });
  return program_.status().value_or(-1);
}

std::vector<std::string> Session::command(std::vector<std::string> arguments,
                                          const std::vector<std::string>& variables) const {
  arguments.insert(arguments.begin(), gangwayProgram());
  arguments.insert(arguments.begin(), variables.begin(), variables.end());
  arguments.insert(arguments.begin(),
                   {"env", "--chdir", folder_, "XDG_CACHE_HOME=" + (folder_ / "cache").string(),
                    "XDG_STATE_HOME=" + (folder_ / "state").string(), "XDG_DATA_HOME=" + (folder_ / "data").string()});
  return desktop.on(arguments);
}

std::filesystem::path Session::saveWith(const std::string& key) const {
  const std::size_t known = output().size();
  send("key " + key);
  std::string said;
  await("a file",
        [&] { return (said = output().substr(known)).find("Saved ") != std::string::npos && said.ends_with('\n'); });
  const std::size_t start = said.find("Saved ") + 6;
  return folder_ / said.substr(start, said.find('\n', start) - start);
}

void Session::await(const std::string& what, const std::function<bool()>& condition) const {
  if (!eventually(condition)) throw std::runtime_error("waited in vain for " + what + "; gangway said: " + output());
}

std::ptrdiff_t countRed(const std::vector<std::uint32_t>& pixels) {
  return std::ranges::count_if(pixels, [](std::uint32_t rgb) { return (rgb >> 16) > 2 * ((rgb >> 8) & 0xFF) + 20; });
}

std::ptrdiff_t countGreen(const std::vector<std::uint32_t>& pixels) {
  return std::ranges::count_if(
      pixels, [](std::uint32_t rgb) { return ((rgb >> 8) & 0xFF) > 2 * std::max(rgb >> 16, rgb & 0xFF) + 20; });
}

}  // namespace gangway
