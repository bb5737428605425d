#pragma once

#include "core/io/codecs/deflate.h"
#include "core/io/codecs/png/png_chunks.h"
#include "core/io/codecs/png/png_filters.h"
#include "core/io/metadata/description.h"

// These classes read and write the pixels of non-interlaced PNGs that have 8 or 16 bits per sample and no
// palette. libpng reads all other PNGs, but it is tied to zlib and takes several times as long.
namespace pyrblur::io {

// Holds the current row and the row above it, in PNG's byte order.
class PngRowPair {
 public:
  explicit PngRowPair(const Description& part);
  std::uint8_t* row() { return rows_[0].data() + kPngMargin; }
  const std::uint8_t* above() const { return rows_[1].data() + kPngMargin; }
  void advance() { rows_[0].swap(rows_[1]); }
  // Copies a row, converting between PNG's byte order and the machine's.
  void copy(const void* from, void* to) const;

  const PngRow size;

 private:
  bool has_words_;
  std::array<std::vector<std::uint8_t>, 2> rows_;
};

class PngRowReader {
 public:
  // `stream` must be positioned at the data of the first IDAT chunk, whose length is `first_chunk_bytes`.
  PngRowReader(const Description& part, File& file, PngStream& stream, std::uint32_t first_chunk_bytes);
  void read(int rows, std::byte* pixels);
  // Verifies the checksums that follow the last row.
  void finish();

 private:
  std::size_t inflate(std::uint8_t* bytes, std::size_t count);
  bool refill();
  void end_chunk();

  File& file_;
  PngStream& stream_;
  PngRowPair rows_;
  std::uint32_t left_in_chunk_;
  std::uint32_t checksum_;
  bool has_ended_ = false;  // The last IDAT chunk has been read.
  std::unique_ptr<Inflater> inflater_ = Inflater::create();
  Inflater::State state_ = Inflater::State::unfinished;
  std::vector<std::uint8_t> compressed_;
  std::span<const std::uint8_t> unread_;  // This is the end of `compressed_` that the inflater has not had.
  std::vector<std::uint8_t> filtered_;
};

class PngRowWriter {
 public:
  // `sink` gets the data of each chunk. Without a `level`, speed comes first.
  PngRowWriter(const Description& part, std::optional<int> level, Deflater::Sink sink);
  void write(Range rows, const std::byte* pixels);

 private:
  PngRowPair rows_;
  int height_;
  std::optional<int> level_;
  PngFilter filter_ = PngFilter::none;
  std::unique_ptr<Deflater> deflater_;
  std::vector<std::uint8_t> filtered_;
};

}  // namespace pyrblur::io
