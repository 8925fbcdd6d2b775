// What viewer/web/core/host.cpp and picture/easel.cpp import. Each goes to the worker's Host, in viewer/web/workers/program.ts.
addToLibrary({
  hostLook: (key, offsetBytes, sizeBytes) => Module['host'].look(BigInt.asUintN(64, key), offsetBytes, sizeBytes >>> 0),
  hostTake: (into) => HEAPU8.set(Module['host'].looked, into >>> 0),
  hostRefuse: () => Module['host'].refuse(),
  hostSummon: (key, offsetBytes, sizeBytes, needed) =>
    Module['host'].summon(BigInt.asUintN(64, key), offsetBytes, sizeBytes >>> 0, Boolean(needed)),
  hostOpenGl__deps: ['$GL'],
  hostOpenGl: (onCardOnly) => {
    const gl = Module['host'].surface.open(Boolean(onCardOnly));
    return gl !== null && GL.makeContextCurrent(GL.registerContext(gl, { majorVersion: 2 }));
  },
  hostSizeGl: (width, height) => Module['host'].surface.resize(width, height),
  hostLostGl: () => Module['host'].surface.lost,
  hostCloseGl: () => Module['host'].surface.close(),
  hostTell: (json, jsonBytes, bytes, sizeBytes) => {
    const piece = (start, length) => HEAPU8.subarray(start >>> 0, (start >>> 0) + (length >>> 0));
    Module['host'].tell(piece(json, jsonBytes), piece(bytes, sizeBytes));
  },
});
