#pragma once

#include <epoxy/gl.h>

#include <map>
#include <string>
#include <utility>

#include "core/image/edge.h"
#include "gpu/gl/context.h"

// These classes compile the shaders and set their uniforms.
namespace pyrblur::gpu {

// A Program is the shader program in use. Setting a uniform that it does not need does nothing.
class Program {
 public:
  explicit Program(GLuint name) : name_(name) {}

  void set(const std::string& uniform, int value) const { glUniform1i(find(uniform), value); }
  void set(const std::string& uniform, float value) const { glUniform1f(find(uniform), value); }
  void set(const std::string& uniform, PerAxis<int> value) const {
    glUniform2i(find(uniform), value.x, value.y);
  }
  void set(const std::string& uniform, PerAxis<float> value) const {
    glUniform2f(find(uniform), value.x, value.y);
  }

 private:
  GLint find(const std::string& uniform) const { return glGetUniformLocation(name_, uniform.c_str()); }

  GLuint name_;
};

// Programs compiles each variant of a shader when it is first used, and keeps it.
class Programs {
 public:
  explicit Programs(Api api) : api_(api) {}

  // Makes a shader current, compiled with `defines`. `stage` is GL_FRAGMENT_SHADER or GL_COMPUTE_SHADER, and
  // `shader` is one of the strings in shaders.h.
  Program use(GLenum stage, const char* shader, const std::string& defines);

 private:
  Api api_;
  std::map<std::pair<const char*, std::string>, GLuint> linked_;
};

}  // namespace pyrblur::gpu
