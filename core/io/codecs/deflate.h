#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

// Compression in zlib's format. Streams go through ISA-L (isal.cpp) and whole blocks through libdeflate
// (libdeflate.cpp), because each is several times as fast as zlib at that job. A build without one of those
// libraries uses zlib in its place.
namespace pyrblur::io {

// Compresses pieces of data into one zlib stream.
class Deflater {
 public:
  using Sink = std::function<void(std::string_view)>;
  // With a level, zlib does the work. Without one, speed comes first, and the result is a little larger.
  static std::unique_ptr<Deflater> create(std::optional<int> level, Sink sink);
  virtual ~Deflater() = default;

  // Says what follows a piece.
  enum class Then {
    more,
    other_data,  // The next piece has other statistics, so it is better off with a new code table.
    end,
  };
  virtual void add(std::span<const std::uint8_t> bytes, Then then) = 0;

 private:
  static std::unique_ptr<Deflater> create_fastest(Sink sink);
};

// Decompresses one zlib stream, piece by piece.
class Inflater {
 public:
  static std::unique_ptr<Inflater> create();
  virtual ~Inflater() = default;

  enum class State { unfinished, finished, corrupt };
  // Decompresses until the input or the room in the output is used up, and removes what it has used from the
  // front of both spans.
  virtual State inflate(std::span<const std::uint8_t>& input, std::span<std::uint8_t>& output) = 0;
};

// Extends the CRC-32 that PNG and gzip use by `bytes`. The CRC of no bytes is 0.
std::uint32_t extend_crc32(std::uint32_t crc, std::span<const std::uint8_t> bytes);

// Compresses a whole block, and returns the size of the result, or 0 if it does not fit into `output`.
std::size_t deflate_block(int level, std::span<const std::uint8_t> input, std::span<std::uint8_t> output);
// Returns false unless `input` is a valid stream that fills `output` exactly.
bool inflate_block(std::span<const std::uint8_t> input, std::span<std::uint8_t> output);

}  // namespace pyrblur::io
