#include "libshare/share.h"

#include <fmt/core.h>

#include "cmd/frame_arguments.h"
#include "cmd/print.h"
#include "cmd/publication.h"
#include "cmd/values.h"
#include "libbase/net/token.h"
#include "libshare/gate.h"

namespace gangway::cmd {
namespace {

class ShareCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"share", "Show a store in a browser at once, and print the link",
            "gangway share plant.gway --listen 127.0.0.1:7080"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to show. It may be replaced meanwhile", store_,
                   Arguments::Count::kRequired);
    arguments.value("--listen", "HOST:PORT",
                    fmt::format("Where to listen (default {}:{}); port 0 takes any. Off loopback it needs a token",
                                options_.host, options_.port),
                    [this](const std::string& text) {
                      const auto [host, port] = parseEndpoint(text, 0);
                      options_.host = host;
                      options_.port = port;
                    });
    arguments.path("--token-file", "FILE",
                   fmt::format("Serve only links that are made from this token (default: ${})", kTokenVariable),
                   tokenFile_);
    arguments.value(
        "--url", "URL", "Another address that leads here, such as a proxy's. It needs a token. The link uses the first",
        [this](const std::string& text) {
          if (!sharing::hostOfUrl(text))
            throw UsageError(fmt::format("'{}' is not an address such as https://cad.example.com/plant/", text));
          options_.urls.push_back(text);
        },
        Arguments::Count::kRepeated);
    arguments.value("--timeout", "SECONDS",
                    fmt::format("Drop a connection that is stalled this long (default {})",
                                std::chrono::duration_cast<std::chrono::seconds>(options_.patience).count()),
                    [this](const std::string& text) {
                      options_.patience = std::chrono::milliseconds(std::llround(parseNumber(text, 1, 86400) * 1000));
                    });
  }

  ExitStatus run() override {
    options_.token = readToken(tokenFile_);
    options_.listening = [](const std::string& link) {
      fmt::print("{}\n", printable(link));
      std::fflush(stdout);
    };
    const auto describe = [](const Store& store) { return publicationOf(store, readReviewFiles(store)); };
    sharing::LiveSite site(store_, describe, packing::findWebViewer(), printMessage);
    sharing::share(site, options_);
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  std::filesystem::path tokenFile_;
  sharing::ShareOptions options_;
};

const bool kShareRegistered = registerCommand<ShareCommand>();

}  // namespace
}  // namespace gangway::cmd
