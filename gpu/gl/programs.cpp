#include "gpu/gl/programs.h"

#include <array>

#include "gpu/device.h"
#include "gpu/gl/shaders.h"

namespace pyrblur::gpu {
namespace {

using Log = std::array<char, 1024>;

// Returns the compiler's messages.
std::string attach(GLuint program, GLenum stage, const std::string& text) {
  const GLuint shader = glCreateShader(stage);
  const char* characters = text.c_str();
  glShaderSource(shader, 1, &characters, nullptr);
  glCompileShader(shader);
  Log log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  glAttachShader(program, shader);
  glDeleteShader(shader);  // takes effect once the program is deleted
  return log.data();
}

GLuint link(Api api, GLenum stage, const char* shader, const std::string& defines) {
  const bool compute = stage == GL_COMPUTE_SHADER;
  const std::string version = compute               ? "#version 430 core\n"
                              : api == Api::desktop ? "#version 330 core\n"
                                                    : "#version 300 es\n";
  const GLuint program = glCreateProgram();
  std::string messages = attach(program, stage, version + defines + shaders::common + shader);
  if (!compute) messages += attach(program, GL_VERTEX_SHADER, version + shaders::cover);
  glLinkProgram(program);

  GLint linked = GL_FALSE;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == GL_TRUE) return program;
  Log log{};
  glGetProgramInfoLog(program, log.size(), nullptr, log.data());
  glDeleteProgram(program);
  check_gl("compiling a shader");
  throw DeviceError("the driver rejected a shader: " + messages + log.data());
}

}  // namespace

Program Programs::use(GLenum stage, const char* shader, const std::string& defines) {
  GLuint& program = linked_[{shader, defines}];
  if (program == 0) program = link(api_, stage, shader, defines);
  glUseProgram(program);
  return Program(program);
}

}  // namespace pyrblur::gpu
