#pragma once

#include "core/image/picture_io.h"
#include "core/io/read/stored_file.h"

namespace pyrblur::io {

// An image file as pictures. Failures throw Error with the cause; the caller adds the file's name.
class Reader : public PictureInput {
 public:
  // Reads only headers. `path` is a regular file, recognised by its content.
  Reader(const std::filesystem::path& path, const ReadOptions& options);

  const std::vector<Picture>& parts() const override { return pictures_; }
  std::shared_ptr<RowSource> open(int part, Window canvas) override;
  // Throws Error that lists the channels if there is none so named.
  std::shared_ptr<RowSource> open_channel(int part, const std::string& name, Window canvas) override;
  std::size_t working_bytes(int part, int rows) const override { return file.working_bytes(part, rows); }

  StoredFile file;

 private:
  std::vector<Picture> pictures_;
};

}  // namespace pyrblur::io
