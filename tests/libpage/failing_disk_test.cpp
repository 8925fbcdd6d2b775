#include <sched.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <catch2/catch.hpp>
#include <future>

#include "formats/store/store.h"
#include "libpage/pager.h"
#include "tests/libpage/counting_keeper.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::packing;
using namespace gangway::paging;
using Catch::Contains;

namespace {

/// While it lives, it is asked before each of this program's reads, and gives an error number or 0.
class Disk {
 public:
  using Fault = std::function<int(std::uint64_t offsetBytes)>;

  explicit Disk(Fault fault) : fault_(std::move(fault)) { current = this; }
  Disk(const Disk&) = delete;
  Disk& operator=(const Disk&) = delete;
  ~Disk() { current = nullptr; }

  static int errorAt(std::uint64_t offsetBytes) {
    const Disk* disk = current;
    return disk == nullptr ? 0 : disk->fault_(offsetBytes);
  }

 private:
  static inline std::atomic<const Disk*> current = nullptr;
  Fault fault_;
};

/// A yard, and a row of posts that share one shape.
const std::filesystem::path& site() {
  static const TemporaryFolder kFolder;
  static const std::filesystem::path kPath = [] {
    const auto feed = [](Sink& sink) {
      sink.addMesh(sink.addEntry({.name = "ground"}), terrainMesh(8, 60), glm::dmat4(1));
      const ShapeId post = sink.addShape(pipeMesh({0, 0, 0}, {0, 0, 2}, 0.1, 24, 12));
      glm::dmat4 placement(1);
      for (int i = 0; i < 32; ++i, placement[3].x += 0.25)
        sink.placeShape(sink.addEntry({.name = "post"}), post, placement, {});
    };
    REQUIRE(packFeeds({{"a.obj", feed}}, kFolder / "site.gway", {.clusterTriangles = 64}).subtrees > 0);
    return kFolder / "site.gway";
  }();
  return kPath;
}

void wishForAll(Page& page, std::vector<Wish>& wishes) {
  for (PagedNode& node : page.nodes) {
    if (node.children) wishes.push_back({&node, node.errorMetres});
    if (node.below) wishForAll(*node.below, wishes);
  }
}

std::vector<Wish> everything(const Pager& pager) {
  std::vector<Wish> wishes;
  wishForAll(*pager.root(), wishes);
  return wishes;
}

std::ptrdiff_t lacking(const Pager& pager) {
  return std::ranges::count_if(everything(pager), [](const Wish& wish) { return !wish.node->below; });
}

PlanOutcome loadAll(Pager& pager) {
  while (true) {
    PlanOutcome outcome = pager.plan(everything(pager), {});
    if (!outcome.pending) return outcome;
    pager.waitForNeeded();
  }
}

}  // namespace

extern "C" ssize_t pread(int descriptor, void* bytes, std::size_t sizeBytes, off_t offsetBytes) {
  errno = Disk::errorAt(offsetBytes);
  return errno != 0 ? -1 : ::syscall(SYS_pread64, descriptor, bytes, sizeBytes, offsetBytes);
}

TEST_CASE("reads that fail now and then leave no page out, and nothing is called damaged", "[page]") {
  const unsigned seed = GENERATE(range(0U, 6U));
  CAPTURE(seed);
  const Store store(site());
  std::atomic<std::uint64_t> reads = std::uint64_t{seed} << 32;
  const Disk disk([&](std::uint64_t) {
    const std::uint64_t read = reads++;
    return hashOf(std::as_bytes(std::span(&read, 1))) % 3 != 0 ? 0 : seed % 2 == 0 ? EIO : ESTALE;
  });
  CountingKeeper keeper;
  Pager pager(store, 10000, keeper, threadExecutor());
  CHECK_FALSE(loadAll(pager).readFailure);
  CHECK(lacking(pager) == 0);
  CHECK(pager.damage().empty());
}

TEST_CASE("a shared shape that cannot be read is given up, holds up nothing else, and comes back", "[page]") {
  const Store store(site());
  CountingKeeper keeper;
  Pager whole(store, 10000, keeper, threadExecutor());
  loadAll(whole);
  const std::vector<Wish> all = everything(whole);
  const auto shape =
      std::ranges::find_if(all, [](const Wish& wish) { return wish.node->below->placement.has_value(); });
  REQUIRE(shape != all.end());
  const ChunkKey key = shape->node->children.value_or(NodesLink{}).key;
  const std::uint64_t badBytes = store.extentOf(key).offsetBytes;

  std::atomic<int> tries = 0;
  std::atomic<bool> mended = false;
  const Disk disk([&](std::uint64_t offsetBytes) { return offsetBytes == badBytes && !mended ? (++tries, EIO) : 0; });
  Pager pager(store, 10000, keeper, threadExecutor());
  CHECK_THAT(loadAll(pager).readFailure.value_or(""), Contains("site.gway: cannot read it (Input/output error)"));
  CHECK(pager.damage().empty());
  // It backs off.
  CHECK(tries < 200);
  for (const Wish& wish : everything(pager))
    CHECK((wish.node->below == nullptr) == (wish.node->children.value_or(NodesLink{}).key == key));

  mended = true;
  pager.renew(FailedReads::Renewal::kNow);
  CHECK_FALSE(loadAll(pager).readFailure);
  CHECK(lacking(pager) == 0);
  CHECK(pager.chargedBytes() == whole.chargedBytes());
}

TEST_CASE("what is only expected is read at the priority of the frame that may come to need it", "[page]") {
  const Store store(site());
  const auto priority = [] { return std::pair(::sched_getscheduler(0), ::getpriority(PRIO_PROCESS, 0)); };
  const std::pair own = priority();
  std::atomic<int> lowly = 0;
  const Disk disk([&](std::uint64_t) { return lowly += priority() != own ? 1 : 0, 0; });
  CountingKeeper keeper;
  Pager pager(store, 10000, keeper, threadExecutor());
  std::ptrdiff_t most = 0;
  while (lacking(pager) > 0) {
    most = std::max(most, lacking(pager));
    pager.plan({}, everything(pager));
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    pager.collect();
  }
  // Only the likeliest few count as urgent.
  REQUIRE(most > 40);
  CHECK(lowly == 0);
}

TEST_CASE("a reader that waits for the disk keeps no other from the directory", "[page]") {
  const Store store(site());
  const NodesLink root = store.manifest().root.value_or(NodesLink{});
  std::atomic<int> reads = 0;
  std::promise<void> stuck;
  std::promise<void> freed;
  const Disk disk([&](std::uint64_t) {
    if (reads++ > 0) return 0;
    stuck.set_value();
    freed.get_future().wait();
    return 0;
  });
  const auto read = [&] { return store.readHeaders(root).size(); };
  std::future<std::size_t> slow = std::async(std::launch::async, read);
  stuck.get_future().wait();
  std::future<std::size_t> quick = std::async(std::launch::async, read);
  CHECK(quick.wait_for(std::chrono::minutes(1)) == std::future_status::ready);
  freed.set_value();
  CHECK(slow.get() == quick.get());
}
