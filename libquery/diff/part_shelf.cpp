#include "libquery/diff/part_shelf.h"

#include "formats/store/part_table.h"

namespace gangway::query {

PartShelf::Ticket PartShelf::put(const Part& part) {
  ByteWriter out;
  out.fixed(part.id);
  out.text(part.name);
  out.text(part.path);
  out.text(part.source);
  out.varint(part.ancestors.size());
  for (const std::string& ancestor : part.ancestors) out.text(ancestor);
  out.fixed(part.colour);
  out.varint(part.triangles);
  out.fixed(part.bounds);
  out.fixed(part.signature);
  encodeProperties(part.properties, out);

  const std::uint64_t sizeBytes = out.bytes().size();
  const Ticket ticket = bytes_.append(std::as_bytes(std::span(&sizeBytes, 1))).offsetBytes;
  bytes_.append(out.bytes());
  return ticket;
}

Part PartShelf::get(Ticket ticket) const {
  std::uint64_t sizeBytes = 0;
  bytes_.read(ticket, std::as_writable_bytes(std::span(&sizeBytes, 1)));
  const Bytes bytes = bytes_.read({ticket + sizeof sizeBytes, sizeBytes});

  ByteReader in(bytes);
  Part part;
  part.id = in.fixed<PartId>();
  part.name = in.text();
  part.path = in.text();
  part.source = in.text();
  part.ancestors.resize(in.count());
  for (std::string& ancestor : part.ancestors) ancestor = in.text();
  part.colour = in.fixed<Colour>();
  part.triangles = in.varint();
  part.bounds = in.fixed<Box>();
  part.signature = in.fixed<PartSignature>();
  part.properties = decodeProperties(in);
  return part;
}

}  // namespace gangway::query
