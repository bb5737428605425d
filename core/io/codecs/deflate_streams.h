#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "core/error.h"
#include "core/io/codecs/deflate.h"

// The stream structures of zlib and ISA-L have the same fields for their input and output, so this code
// drives both.
namespace pyrblur::io {

using DeflateOutput = std::array<std::uint8_t, 1 << 16>;

// Compresses all of `bytes`, and passes `output` to the sink whenever it is full. `step` compresses until it
// has used up the input or the output, and returns whether the piece is done.
template <class Stream, class Step>
void deflate_piece(Stream& stream, std::span<const std::uint8_t> bytes, DeflateOutput& output,
                   const Deflater::Sink& sink, bool is_last, const Step& step) {
  if (bytes.size() > UINT32_MAX) throw Error("a row is too long to compress");
  stream.next_in = const_cast<std::uint8_t*>(bytes.data());
  stream.avail_in = bytes.size();
  for (bool is_done = false; !is_done;) {
    if (stream.avail_out == 0) {
      stream.next_out = output.data();
      stream.avail_out = output.size();
    }
    is_done = step();
    if (stream.avail_out == 0 || (is_done && is_last))
      sink({reinterpret_cast<const char*>(output.data()), output.size() - stream.avail_out});
  }
}

// Implements Inflater::inflate with `step`, which calls the library once.
template <class Stream, class Step>
Inflater::State inflate_piece(Stream& stream, std::span<const std::uint8_t>& input,
                              std::span<std::uint8_t>& output, const Step& step) {
  stream.next_in = const_cast<std::uint8_t*>(input.data());
  stream.avail_in = std::min<std::size_t>(input.size(), UINT32_MAX);
  stream.next_out = output.data();
  stream.avail_out = std::min<std::size_t>(output.size(), UINT32_MAX);
  const std::size_t offered = stream.avail_in;
  const Inflater::State state = step();
  input = input.subspan(offered - stream.avail_in);
  output = output.subspan(stream.next_out - output.data());
  return state;
}

}  // namespace pyrblur::io
