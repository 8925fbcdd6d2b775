// Opens a store, lists its parts, and pages it within 64 MiB for a camera that flies towards its middle.

#include <gangway/gangway.h>

#include <iostream>

namespace gw = gangway::v1;

int main(int argc, char** argv) try {
  if (argc < 2 || argc > 3) {
    std::cerr << "usage: page_store STORE [GLOB]\n";
    return 2;
  }
  const gw::Store store(argv[1]);
  std::cout << store.partCount() << " parts, " << store.triangleCount() << " triangles\n";
  if (argc == 3) store.forEachPart(argv[2], [](const gw::Part& part) { std::cout << part.path << '\n'; });
  const std::optional<gw::Box> bounds = store.bounds();
  if (!bounds) return 0;

  gw::Pager pager(store, 64 << 20);
  gw::View view;
  view.camera = gw::framing(*bounds);
  for (int step = 0; step < 4; ++step) {
    // An interactive program would call update(), which never waits.
    const gw::Quality quality = pager.load(view);
    std::size_t triangles = 0;
    for (const gw::Node& node : pager.nodes()) {
      // A renderer would upload this once, and keep it under node.id().
      const gw::Mesh mesh = node.mesh();
      triangles += mesh.triangles.size();
    }
    std::cout << "step " << step << ": " << triangles << " triangles within " << quality.errorPixels << " px, in "
              << pager.usedBytes() / 1024 << " KiB" << (quality.starved ? ", which is too little\n" : "\n");
    for (int axis = 0; axis < 3; ++axis) view.camera.eye[axis] = (view.camera.eye[axis] + view.camera.target[axis]) / 2;
  }
  for (const std::string& message : pager.damage()) std::cerr << message << '\n';
  return pager.damage().empty() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
