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
  if (code == JWRN_JPEG_EOF || code == JERR_INPUT_EOF) throw_truncated();
  char message[JMSG_LENGTH_MAX];
  jpeg->err->format_message(jpeg, message);
  throw Error((jpeg->is_decompressor != FALSE ? "cannot decode the JPEG: " : "cannot write the JPEG: ") +
              std::string(message));
}

bool is_harmless(j_common_ptr jpeg) {
  // Some cameras pad a scan with a few bytes. More are left over when the decoder has lost its place.
  constexpr int kPaddingBytes = 32;
  switch (jpeg->err->msg_code) {
    case JWRN_EXTRANEOUS_DATA:
      return jpeg->err->msg_parm.i[0] <= kPaddingBytes ||
             reinterpret_cast<j_decompress_ptr>(jpeg)->input_scan_number == 0;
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

jpeg_error_mgr* throwing_errors(jpeg_error_mgr& errors) {
  jpeg_std_error(&errors);
  errors.error_exit = fail;
  errors.emit_message = [](j_common_ptr jpeg, int level) {
    if (level < 0 && !is_harmless(jpeg)) fail(jpeg);
  };
  return &errors;
}

std::vector<JSAMPROW> row_pointers(const Description& part, Range rows, std::byte* pixels) {
  std::vector<JSAMPROW> pointers(rows.size());
  const std::size_t stride = part.row_bytes();
  for (int y = 0; y < rows.size(); ++y) pointers[y] = reinterpret_cast<JSAMPROW>(pixels + y * stride);
  return pointers;
}

}  // namespace pyrblur::io
