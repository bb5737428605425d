// The entry of a module that codes one format. The build names its two functions.
#include "core/io/codecs/direct.h"

namespace pyrblur::io {
namespace {

// The formats that can follow one another take an origin.
template <class Open>
std::unique_ptr<Decoder> open_with(Open* open, const DecodeRequest& request) {
  if constexpr (std::is_invocable_v<Open, std::string>) {
    return open(request.path);
  } else {
    return open(request.path, request.origin);
  }
}

class OwnModule final : public CodecModule {
 public:
  std::unique_ptr<Decoder> open(const DecodeRequest& request) const override {
    const HeaderAllowance allowance(request.max_bytes);
    return open_with(PYRBLUR_OPEN, request);
  }
  std::unique_ptr<Encoder> create(EncodeRequest request) const override {
    return PYRBLUR_CREATE(std::move(request));
  }
};

}  // namespace

extern "C" [[gnu::visibility("default")]] const CodecModule* pyrblur_codec_module() {
  static const OwnModule module;
  return &module;
}

}  // namespace pyrblur::io
