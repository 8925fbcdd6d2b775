// gangway-fuzz runs one target under libFuzzer, which passes over flags that start with two dashes. See scripts/fuzz.
//
//   gangway-fuzz --list
//   gangway-fuzz --write-seeds=FOLDER --kept=FOLDER
//   gangway-fuzz --target=NAME [--seconds=CPU_SECONDS] [--findings=FOLDER] [LIBFUZZER'S ARGUMENTS]

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <map>
#include <set>

#include "tests/fuzz/driver/text_mutator.h"
#include "tests/fuzz/targets/target.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// Processor time and not the clock, so that a busy machine or a pause does not look like a hang.
constexpr int kMostSecondsForInput = 10;
constexpr std::size_t kMostSeedBytes = 48 << 10;

struct Campaign {
  std::map<std::string, std::string> flags;
  FuzzTarget target;
  double seconds = 0;
  std::string_view input;
  std::set<std::string> kindsFound;
};

Campaign campaign;

void save(const fs::path& folder, std::string_view prefix, std::string_view input) {
  fs::create_directories(folder);
  std::ofstream(folder / fmt::format("{}{:016x}", prefix, hashOf(input)), std::ios::binary) << input;
}

/// Keeps the input and goes on, so that one run can find several faults. With nowhere to keep it, it stops.
void noteFinding(const std::string& kind) {
  if (!campaign.kindsFound.insert(kind).second) return;
  fmt::print(stderr, "FINDING {:016x}: {}\n", hashOf(campaign.input), kind);
  if (!campaign.flags.contains("findings")) std::abort();
  save(campaign.flags["findings"], "finding-", campaign.input);
}

void writeSeeds(const fs::path& seeds, const fs::path& kept) {
  for (const FuzzTarget& target : allFuzzTargets()) {
    for (const std::string& input : target.writeSeeds()) save(seeds / target.name, "", input);
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(kept)) {
      if (!entry.is_regular_file() || std::ranges::count(target.seedExtensions, entry.path().extension().string()) == 0)
        continue;
      const std::string input = target.inputOf(entry.path());
      if (input.size() <= kMostSeedBytes) save(seeds / target.name, "", input);
    }
  }
}

double secondsUsed() {
  double seconds = 0;
  for (const auto whose : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    ::getrusage(whose, &usage);
    for (const timeval& time : {usage.ru_utime, usage.ru_stime}) seconds += time.tv_sec + time.tv_usec * 1e-6;
  }
  return seconds;
}

void start(std::span<char*> arguments) {
  for (const std::string_view word : arguments) {
    const std::size_t equals = std::min(word.find('='), word.size());
    if (word.starts_with("--"))
      campaign.flags[std::string(word.substr(2, equals - 2))] = word.substr(std::min(equals + 1, word.size()));
  }
  // Coverage repeats only on one thread.
  static const tbb::global_control kOneThread(tbb::global_control::max_allowed_parallelism, 1);
  if (campaign.flags.contains("write-seeds")) {
    writeSeeds(campaign.flags["write-seeds"], campaign.flags["kept"]);
    std::exit(0);
  }
  const bool listing = campaign.flags.contains("list");
  for (const FuzzTarget& target : allFuzzTargets()) {
    if (listing) fmt::print("{}\n", target.name);
    if (target.name == campaign.flags["target"]) campaign.target = target;
  }
  if (listing) std::exit(0);
  if (!campaign.target.run) {
    fmt::print(stderr, "gangway-fuzz: give --target=NAME, with a name that --list prints\n");
    std::exit(2);
  }
  campaign.seconds = std::atof(campaign.flags["seconds"].c_str());
  // libFuzzer answers an abort with the stack, and saves the input.
  std::signal(SIGPROF, [](int) { std::abort(); });
}

void tryInput(std::string_view input) {
  campaign.input = input;
  itimerval limit{.it_value = {.tv_sec = kMostSecondsForInput}};
  ::setitimer(ITIMER_PROF, &limit, nullptr);
  try {
    static_cast<void>(campaign.target.accepts(input));
  } catch (const std::exception& error) {
    std::string kind = error.what();
    std::erase_if(kind, [](char letter) { return letter >= '0' && letter <= '9'; });
    noteFinding(kind);
  }
  limit = {};
  ::setitimer(ITIMER_PROF, &limit, nullptr);
  // This asks libFuzzer to end as it would by itself.
  if (campaign.seconds > 0 && secondsUsed() > campaign.seconds) std::raise(SIGUSR1);
}

}  // namespace
}  // namespace gangway

extern "C" {

std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t mostBytes);

int LLVMFuzzerInitialize(int* count, char*** arguments) {
  gangway::start({*arguments, static_cast<std::size_t>(*count)});
  return 0;
}

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  gangway::tryInput({reinterpret_cast<const char*>(data), size});
  return 0;
}

std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t mostBytes, unsigned seed) {
  std::minstd_rand random(seed);
  std::string text(reinterpret_cast<const char*>(data), size);
  if (random() % 2 == 0 || !gangway::mutateText(text, random) || text.size() > mostBytes)
    return LLVMFuzzerMutate(data, size, mostBytes);
  std::ranges::copy(text, data);
  return text.size();
}

/// UBSan calls this once for each place in the code.
void __ubsan_on_report() {
  static int reports = 0;
  gangway::noteFinding(fmt::format("undefined behaviour {}", ++reports));
}
}
