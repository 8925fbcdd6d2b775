#include <emscripten.h>
#include <stddef.h>

void gangwayAnswer(const char* json, size_t jsonBytes, const void* bytes, size_t sizeBytes);

EMSCRIPTEN_KEEPALIVE void answer(const char* json, size_t jsonBytes, const void* bytes, size_t sizeBytes) {
  gangwayAnswer(json, jsonBytes, bytes, sizeBytes);
}
