// Uses every name in the first release's header. Never edit it.
#include <pyrblur/pyrblur.h>

#include <cstdint>
#include <cstdio>
#include <stdexcept>

int main() {
  using pyrblur::Layout;
  using pyrblur::Settings;
  const Settings wide{50, 50, Settings::Edge::mirror, Settings::Edge::wrap, Settings::Backend::cpu};
  const unsigned char board[] = {0, 255, 9, 255, 0, 9};
  unsigned char light[4];
  pyrblur::gaussian_blur(board, {2, 2, 1, Layout::Type::srgb8, 3, -1}, light, {2, 2, 1, Layout::Type::srgb8}, wide);

  unsigned char cutout[] = {128, 255, 0, 0};
  Layout layout;
  layout.width = layout.channels = 2;
  layout.height = layout.straight_alpha = 1;
  layout.type = Layout::Type::uint8;
  layout.row_bytes = 4;
  pyrblur::gaussian_blur(cutout, layout, cutout, layout, {50, 0, Settings::Edge::clamp, Settings::Edge::zero});

  float floats[] = {0.5F, 0.5F};
  std::uint16_t halves[2];
  const auto used = pyrblur::gaussian_blur(floats, {2, 1, 1, Layout::Type::float32}, halves,
                                           {2, 1, 1, Layout::Type::half}, wide);
  std::printf("%d %d %g %d %s ", light[0], cutout[2], floats[0], halves[0],
              used == Settings::Backend::gpu || used == Settings::Backend::automatic ? "other" : "cpu");
  try {
    Settings wrong;
    wrong.sigma_x = wrong.sigma_y = -1;
    wrong.edge_x = wrong.edge_y = Settings::Edge::zero;
    wrong.backend = Settings::Backend::cpu;
    pyrblur::gaussian_blur(floats, {2, 1, 1}, floats, {2, 1, 1}, wrong);
  } catch (const std::invalid_argument&) {
    std::puts("refused");
  }
}
