#pragma once

#include "core/image/picture_io.h"
#include "core/io/read/stored_file.h"

namespace pyrblur::io {

struct OutputPart;
class PartSink;

struct Destination {
  const FileFormat& format;
  std::string extension;  // The extension selects among the variants of a format.
  // Creates an empty regular file to write to. The file's owner publishes it after finish(), or removes it on
  // failure.
  std::function<std::filesystem::path()> create;
};

// Encodes pictures that were made from `source`, together with the source's metadata and data channels. The
// options must suit the format. Failures throw Error with the cause.
class Writer : public PictureOutput {
 public:
  Writer(StoredFile& source, Destination destination, WriteOptions options);
  ~Writer() override;

  bool names_channels() const override { return destination_.format.has(kLayers); }
  std::optional<Curve> integer_curve(const PartLayout& part) const override;
  std::size_t working_bytes(const PartLayout& part, int rows) const override;

  int open(std::vector<PartLayout> parts) override;
  RowSink& begin_part(int index) override;
  void copy_part(int index) override;
  void finish() override;
  void discard() override;

  const Warnings& warnings() const { return warnings_; }

 private:
  struct Underway;

  OutputPart plan(const PartLayout& part, Warnings& warnings) const;
  PartSink& start(int index, bool copying);
  void end_part();

  StoredFile& source_;
  Destination destination_;
  WriteOptions options_;
  Warnings warnings_;
  std::unique_ptr<Underway> underway_;  // This exists from open() until finish().
};

}  // namespace pyrblur::io
