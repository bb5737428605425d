#pragma once

#include "core/image/picture_io.h"
#include "core/io/read/stored_file.h"

namespace pyrblur::io {

// Presents an image file as a PictureInput. Failures throw Error with the cause; the caller adds the file's
// name.
class Reader : public PictureInput {
 public:
  // Reads only the headers. `path` must be a regular file, whose format is recognised by its content.
  Reader(const std::filesystem::path& path, const ReadOptions& options);

  const std::vector<Picture>& parts() const override { return pictures_; }
  std::shared_ptr<RowSource> open(int part, Window canvas) override;
  // If no channel is called `name`, this throws an Error that lists the channels.
  std::shared_ptr<RowSource> open_channel(int part, const std::string& name, Window canvas) override;
  std::size_t working_bytes(int part, int rows) const override { return file.working_bytes(part, rows); }

  StoredFile file;

 private:
  std::vector<Picture> pictures_;
};

}  // namespace pyrblur::io
