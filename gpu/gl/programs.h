#pragma once

#include <epoxy/gl.h>

#include <map>
#include <string>
#include <utility>

#include "core/image/edge.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {

// The program in use. Setting a uniform that it does not need does nothing.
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

// Compiles each variant of a shader when it is first used, and keeps it.
class Programs {
 public:
  explicit Programs(Api api) : api_(api) {}

  // `stage` is GL_FRAGMENT_SHADER or GL_COMPUTE_SHADER, and `shader` is one of those in shaders.h.
  Program use(GLenum stage, const char* shader, const std::string& defines);

 private:
  Api api_;
  std::map<std::pair<const char*, std::string>, GLuint> linked_;
};

}  // namespace pyrblur::gpu
