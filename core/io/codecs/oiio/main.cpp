// The fork server of workers that use OpenImageIO: see core/io/codecs/remote/fork_server.h.

#include "core/io/codecs/oiio/dicom.h"
#include "core/io/codecs/oiio/oiio.h"
#include "core/io/codecs/oiio/verify.h"
#include "core/io/codecs/remote/remote.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

class Module final : public GeneralModule {
 public:
  std::unique_ptr<Decoder> open(const DecodeRequest& request) const override {
    return request.format == "dicom" ? open_dicom(request.path) : open_with_oiio(request);
  }

  std::unique_ptr<Encoder> create(EncodeRequest request) const override {
    std::unique_ptr<Encoder> encoder = create_with_oiio(request);
    // These go wrong on some sizes, mostly tiny ones.
    const bool is_unreliable = is_among(request.format, "iff jpeg2000");
    return is_unreliable ? with_verification(std::move(encoder), request, *this) : std::move(encoder);
  }

  void blocks_to_attributes(Metadata& metadata) const override { io::blocks_to_attributes(metadata); }
  void attributes_to_blocks(Metadata& metadata) const override { io::attributes_to_blocks(metadata); }
};

void work(const Connection& parent, const std::string& path) {
  OIIO::attribute("threads", 1);
  // Our own limits apply, and come with their own advice.
  OIIO::attribute("limits:imagesize_MB", 0);
  serve(Module(), parent, path);
}

}  // namespace
}  // namespace pyrblur::io

int main() {
  pyrblur::io::run_fork_server(pyrblur::io::work);
  // Unloading so many libraries in good order would only cost time.
  std::_Exit(0);
}
