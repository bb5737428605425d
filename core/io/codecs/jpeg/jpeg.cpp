#include "core/io/codecs/jpeg/jpeg.h"

#include <jerror.h>

#include "core/error.h"
#include "core/io/codecs/file.h"

namespace pyrblur::io {
namespace {

// The exception passes through libjpeg, which is written to be left from here and owns all its memory.
[[noreturn]] void fail(j_common_ptr jpeg) {
  const int code = jpeg->err->msg_code;
  if (code == JERR_FILE_WRITE) throw_write_failure();
  if (static_cast<JpegErrors*>(jpeg->err)->has_ended_early || code == JERR_INPUT_EOF) throw_truncated();
  char message[JMSG_LENGTH_MAX];
  jpeg->err->format_message(jpeg, message);
  throw Error((jpeg->is_decompressor != FALSE ? "cannot decode the JPEG: " : "cannot write the JPEG: ") +
              std::string(message));
}

bool is_harmless(j_common_ptr jpeg) {
  auto& errors = *static_cast<JpegErrors*>(jpeg->err);
  const auto* decoder = reinterpret_cast<j_decompress_ptr>(jpeg);
  switch (errors.msg_code) {
    case JWRN_EXTRANEOUS_DATA:
      if (decoder->input_scan_number > 0)
        errors.stray_bytes = std::max(errors.stray_bytes, errors.msg_parm.i[0]);
      return true;
    case JWRN_JPEG_EOF:
      // A Huffman decoder complains again if it needed more, but an arithmetic one makes it up.
      errors.has_ended_early = true;
      return decoder->input_scan_number > 0 && decoder->arith_code == FALSE;
    case JWRN_ADOBE_XFORM:
    case JWRN_BOGUS_ICC:
    case JWRN_JFIF_MAJOR:
    case JWRN_NOT_SEQUENTIAL:
      return true;
    default:
      return false;
  }
}

}  // namespace

JpegErrors::JpegErrors() : jpeg_error_mgr() {
  jpeg_std_error(this);
  error_exit = fail;
  emit_message = [](j_common_ptr jpeg, int level) {
    if (level < 0 && !is_harmless(jpeg)) fail(jpeg);
  };
}

std::vector<JSAMPROW> row_pointers(const Description& part, Range rows, std::byte* pixels) {
  std::vector<JSAMPROW> pointers(rows.size());
  const std::size_t stride = part.row_bytes();
  for (int y = 0; y < rows.size(); ++y) pointers[y] = reinterpret_cast<JSAMPROW>(pixels + y * stride);
  return pointers;
}

}  // namespace pyrblur::io
