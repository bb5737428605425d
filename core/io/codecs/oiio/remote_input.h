#pragma once

#include "core/io/codecs/oiio/nursery.h"
#include "core/io/codecs/oiio/oiio.h"

namespace pyrblur::io {

// An ImageInput in a worker process. Every failure throws Error.
class RemoteInput {
 public:
  struct Subimage {
    OIIO::ImageSpec spec;
    bool has_mip_levels = false;
  };
  struct Rows {
    int subimage;
    int slice;
    Range rows;  // whole tiles, or the whole slice of a volume
    OIIO::TypeDesc::BASETYPE type;
  };

  // The worker's side, for a Nursery.
  static void serve(const Connection& parent, const std::string& path);

  RemoteInput(const Nursery& nursery, const std::string& path, std::string_view format);
  const std::vector<Subimage>& subimages() const { return subimages_; }
  void read(const Rows& request, std::byte* pixels) const;

 private:
  void receive_verdict() const;

  Connection worker_;
  std::vector<Subimage> subimages_;
};

}  // namespace pyrblur::io
