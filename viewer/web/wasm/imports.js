// What viewer/web/core/host.cpp imports. Each goes to the worker's Host, in viewer/web/workers/program.ts.
addToLibrary({
  hostLook: (key, offsetBytes, sizeBytes) => Module['host'].look(BigInt.asUintN(64, key), offsetBytes, sizeBytes >>> 0),
  hostTake: (into) => HEAPU8.set(Module['host'].looked, into >>> 0),
  hostRefuse: () => Module['host'].refuse(),
  hostTell: (json, jsonBytes, bytes, sizeBytes) => {
    const piece = (start, length) => HEAPU8.subarray(start >>> 0, (start >>> 0) + (length >>> 0));
    Module['host'].tell(piece(json, jsonBytes), piece(bytes, sizeBytes));
  },
});
