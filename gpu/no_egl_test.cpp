#include <gtest/gtest.h>

#include "core/error.h"
#include "core/testing.h"
#include "gpu/backends.h"

namespace pyrblur::gpu {
namespace {

TEST(WithoutEgl, AutoBlursOnTheCpuAndSaysWhy) {
  Backends backends(BackendChoice::automatic, {}, 1000);
  const Image image = testing::noise({300, 200, 3}, 1);
  const auto backend = backends.for_image();
  const BlurSpec spec{.sigma = {20, 20}, .method = Method::direct};
  EXPECT_EQ(testing::peak_error(blur(*backend, spec, image), blur(cpu_backend(), spec, image)), 0);
  EXPECT_FALSE(backend->on_gpu());
  EXPECT_NE(backend->reason_for_cpu().find("built without EGL"), std::string::npos);
}

TEST(WithoutEgl, ThereIsNoDeviceToInsistOn) {
  EXPECT_THROW(Backends(BackendChoice::gpu, {}), Error);
  std::string problem;
  EXPECT_TRUE(list_devices(problem).empty());
  EXPECT_NE(problem.find("PYRBLUR_EGL"), std::string::npos);
}

}  // namespace
}  // namespace pyrblur::gpu
