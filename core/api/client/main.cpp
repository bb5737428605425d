#include <pyrblur/pyrblur.h>

#include <cstdio>

int main() {
  unsigned char pixels[] = {0, 255, 255, 0};
  const pyrblur::Layout layout{2, 2, 1, pyrblur::Layout::Type::srgb8};
  pyrblur::gaussian_blur(pixels, layout, pixels, layout, {8, 8});
  std::printf("%d\n", pixels[0]);
}
