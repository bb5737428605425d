#include <pyrblur/chain.h>
#include <pyrblur/pyrblur.h>

#include <cstdio>

int main() {
  unsigned char pixels[] = {0, 255, 255, 0};
  const pyrblur::Layout layout{2, 2, 1, pyrblur::Layout::Type::srgb8};
  pyrblur::gaussian_blur(pixels, layout, pixels, layout, {8, 8});

  const pyrblur::Format format{2, 2, 1, pyrblur::Format::Type::uint8, /*is_srgb=*/true};
  const pyrblur::Chain chain = pyrblur::Chain().sharpen(1).resize(1, 1);
  unsigned char grey = 0;
  chain.run({pixels, format}, &grey, chain.result_format(format));
  std::printf("%d\n", grey);
}
