#include "libpack/partition/shape_file.h"

#include "libbase/bytes.h"

namespace gangway::packing {

ShapeFile::Shape ShapeFile::add(const Mesh& mesh) {
  ByteWriter out;
  out.array(mesh.positions);
  out.array(mesh.normals);
  out.array(mesh.indices);
  out.array(mesh.triangleColours);
  out.fixed(mesh.colour);
  return file_.append(out.bytes());
}

Mesh ShapeFile::read(const Shape& shape) const {
  const Bytes bytes = file_.read(shape);
  ByteReader in(bytes);
  return {in.array<glm::dvec3>(), in.array<glm::vec3>(), in.array<std::uint32_t>(), in.array<Colour>(),
          in.fixed<Colour>()};
}

}  // namespace gangway::packing
