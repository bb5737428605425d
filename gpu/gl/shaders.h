#pragma once

// These strings hold the text of each file in gpu/shaders. The build embeds them.
namespace pyrblur::gpu::shaders {

extern const char* const cached;
extern const char* const common;
extern const char* const cover;
extern const char* const disc;
extern const char* const lookups;
extern const char* const merged;
extern const char* const pack;
extern const char* const table;
extern const char* const unpack;

}  // namespace pyrblur::gpu::shaders
