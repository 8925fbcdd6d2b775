#include <fmt/core.h>

#include "cmd/frame_arguments.h"
#include "cmd/print.h"
#include "cmd/values.h"
#include "formats/store/store.h"
#include "libbase/net/token.h"
#include "librender/serve/server.h"

namespace gangway::cmd {
namespace {

class Serve : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"serve", "Cull for viewers on other machines, which give --remote",
            "gangway serve plant.gway --listen 127.0.0.1:7070"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store that the viewers hold too", store_, Arguments::Count::kRequired);
    arguments.value("--listen", "HOST:PORT",
                    fmt::format("Where to listen (default {}); port 0 takes any. Off loopback it needs a token",
                                options_.listen.text()),
                    [this](const std::string& text) { options_.listen = parseEndpoint(text, 0); });
    arguments.path("--token-file", "FILE",
                   fmt::format("Serve only viewers that give this token (default: ${})", kTokenVariable), tokenFile_);
    arguments.value("--memory", "SIZE", "The budget for each viewer's geometry (default 1G)",
                    [this](const std::string& text) { options_.memoryBytes = parseBytes(text); });
    arguments.value("--viewers", "N", fmt::format("The most viewers at once (default {})", options_.mostViewers),
                    [this](const std::string& text) { options_.mostViewers = parseInteger(text, 1, 64); });
    arguments.value("--timeout", "SECONDS",
                    fmt::format("Drop a peer that is silent this long (default {})", options_.silence.count()),
                    [this](const std::string& text) {
                      options_.silence = std::chrono::duration<double>(parseNumber(text, 1, 86400));
                    });
  }

  ExitStatus run() override {
    options_.token = readToken(tokenFile_);
    options_.tell = printMessage;
    options_.listening = [](const render::remote::Endpoint& endpoint) {
      fmt::print("listening on {}\n", endpoint.text());
      std::fflush(stdout);
    };
    const Store store(store_);
    render::serving::serve(store, options_);
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  std::filesystem::path tokenFile_;
  render::serving::ServerOptions options_;
};

const bool kServeRegistered = registerCommand<Serve>();

}  // namespace
}  // namespace gangway::cmd
