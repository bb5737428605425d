#include "core/io/codecs/png/png_chunks.h"

#include <algorithm>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

constexpr std::string_view kSignature = "\x89PNG\r\n\x1a\n";
constexpr std::string_view kEndChunk("\0\0\0\0IEND\xae\x42\x60\x82", 12);

struct Chunk {
  std::string type;
  std::uint64_t offset;  // of its data, which follows the size and the type, and precedes the checksum
  std::uint64_t size;

  void add_whole_to(PngStream& stream) const { stream.add(offset - 8, size + 12); }
  std::string data(File& file) const {
    constexpr std::uint64_t kLongestNeeded = 32;
    file.seek(offset);
    return file.read_up_to(std::min(size, kLongestNeeded));
  }
};

std::vector<Chunk> list_chunks(File& file) {
  if (file.read_up_to(kSignature.size()) != kSignature) {
    throw Error("the PNG signature is corrupt; the file may have been copied as text");
  }
  const std::uint64_t file_size = file.size();
  std::vector<Chunk> chunks;
  // Whether all the pixels are there shows only when they are decoded, so the file may end anywhere after
  // them.
  bool has_pixels = false;
  for (std::uint64_t at = file.position();;) {
    file.seek(at);
    const std::string head = file.read_up_to(8);
    if (head.size() < 8 && has_pixels) break;
    if (head.size() < 8) throw_truncated();
    const Chunk chunk{head.substr(4), at + head.size(), load_number(head, 0, 4)};
    at = chunk.offset + chunk.size + 4;
    const bool is_named =
        std::all_of(chunk.type.begin(), chunk.type.end(), [](char c) { return c >= 'A' && c <= 'z'; });
    if (chunk.type == "IEND" ||
        (has_pixels && !is_among(chunk.type, "IDAT fdAT") && (!is_named || at > file_size)))
      break;
    if (!is_named) throw Error("the PNG is corrupt: a chunk has no name");
    if (at > file_size) throw_truncated();
    has_pixels |= chunk.type == "IDAT";
    chunks.push_back(chunk);
  }
  if (!has_pixels) throw Error("the PNG is corrupt: it has no pixels");
  return chunks;
}

// libpng takes no other order than the standard's, and wants the metadata before the pixels.
PngStream in_standard_order(std::vector<Chunk> chunks) {
  constexpr std::string_view kOrder[] = {"IHDR", "cICP iCCP sRGB gAMA cHRM sBIT", "PLTE", "", "IDAT"};
  const auto rank = [&](const Chunk& chunk) {
    const auto* found = std::find_if(kOrder, std::end(kOrder),
                                     [&](std::string_view types) { return is_among(chunk.type, types); });
    return found != std::end(kOrder) ? found - kOrder : 3;
  };
  // Browsers pass over a chunk that comes too late to say how the pixels are read, and so do we.
  const auto pixels =
      std::find_if(chunks.begin(), chunks.end(), [](const Chunk& c) { return c.type == "IDAT"; });
  chunks.erase(std::remove_if(pixels, chunks.end(),
                              [](const Chunk& c) {
                                return is_among(c.type, "fcTL fdAT tRNS gAMA cHRM sRGB iCCP cICP");
                              }),
               chunks.end());
  std::stable_sort(chunks.begin(), chunks.end(),
                   [&](const Chunk& a, const Chunk& b) { return rank(a) < rank(b); });
  const auto repeats = [](const Chunk& a, const Chunk& b) {
    return a.type == b.type && is_among(a.type, "IHDR PLTE");
  };
  chunks.erase(std::unique(chunks.begin(), chunks.end(), repeats), chunks.end());
  PngStream stream;
  stream.add(std::string(kSignature));
  for (const Chunk& chunk : chunks) chunk.add_whole_to(stream);
  stream.add(std::string(kEndChunk));
  return stream;
}

PngFrame begin_frame(File& file, const std::string& control, const Chunk& header,
                     const std::vector<Chunk>& colours) {
  const auto field = [&](std::size_t at, std::size_t size) {
    return static_cast<int>(load_number(control, at, size));
  };
  constexpr int kDefaultRate = 100;
  PngFrame frame{.area = {field(12, 4), field(16, 4), field(4, 4), field(8, 4)},
                 .seconds = 1.0 * field(20, 2) / (field(22, 2) > 0 ? field(22, 2) : kDefaultRate),
                 .disposal = field(24, 1),
                 .blends = field(25, 1) != 0};
  frame.stream.add(std::string(kSignature));
  frame.stream.add(header.offset - 8, 8);
  frame.stream.add(header.data(file).replace(0, 8, control, 4, 8) + number_bytes(0, 4));
  for (const Chunk& chunk : colours) chunk.add_whole_to(frame.stream);
  return frame;
}

std::vector<PngFrame> list_frames(File& file, const std::vector<Chunk>& chunks) {
  std::vector<Chunk> colours;
  std::copy_if(chunks.begin(), chunks.end(), std::back_inserter(colours),
               [](const Chunk& c) { return is_among(c.type, "PLTE tRNS"); });
  std::vector<PngFrame> frames;
  for (const Chunk& chunk : chunks) {
    if (chunk.type == "fcTL") frames.push_back(begin_frame(file, chunk.data(file), chunks[0], colours));
    if (frames.empty()) continue;
    PngStream& stream = frames.back().stream;
    if (chunk.type == "IDAT") chunk.add_whole_to(stream);
    if (chunk.type == "fdAT" && chunk.size >= 4) {
      stream.add(number_bytes(chunk.size - 4, 4) + "IDAT");
      stream.add(chunk.offset + 4, chunk.size);
    }
  }
  for (PngFrame& frame : frames) frame.stream.add(std::string(kEndChunk));
  return frames;
}

}  // namespace

void PngStream::read(File& file, unsigned char* bytes, std::size_t count) {
  while (count > 0) {
    if (piece_ == pieces_.size()) throw_truncated();
    const Piece& piece = pieces_[piece_];
    const std::size_t taken = std::min(count, piece.size - done_);
    if (piece.bytes.empty()) {
      if (done_ == 0) file.seek(piece.offset);
      file.read(bytes, taken);
    } else {
      std::copy_n(&piece.bytes[done_], taken, bytes);
    }
    bytes += taken;
    count -= taken;
    done_ += taken;
    if (done_ < piece.size) continue;
    ++piece_;
    done_ = 0;
  }
}

PngContents index_png(File& file) {
  const std::vector<Chunk> chunks = list_chunks(file);
  PngContents contents{in_standard_order(chunks)};
  const auto animation =
      std::find_if(chunks.begin(), chunks.end(), [](const Chunk& c) { return c.type == "acTL"; });
  if (animation == chunks.end()) return contents;
  contents.plays = static_cast<int>(load_number(animation->data(file), 4, 4) & INT32_MAX);
  contents.frames = list_frames(file, chunks);
  if (contents.frames.size() < load_number(animation->data(file), 0, 4)) throw_truncated();
  return contents;
}

}  // namespace pyrblur::io
