// Video is decoded by the ffmpeg program. OpenImageIO 2.4 repeats some frames and skips others.

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <bit>
#include <cmath>
#include <csignal>
#include <utility>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/process.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

constexpr bool kIsLittle = std::endian::native == std::endian::little;

// One run of ffmpeg over a file, which gives every frame of its first video once, upright and as RGB.
class Ffmpeg {
 public:
  Ffmpeg(const File& video, const char* output_format) {
    // The two lists keep a playlist that poses as a video from opening other files or addresses.
    const std::string line = fmt::format(
        "ffmpeg -nostdin -v error -xerror -protocol_whitelist file -format_whitelist "
        "mov,avi,matroska,mpeg,mpegvideo -i file:/dev/fd/3 "
        "-map 0:V:0 -fps_mode passthrough -vf format=rgb24|rgba|rgb48{0}|rgba64{0} -c:v rawvideo -f {1} -",
        kIsLittle ? "le" : "be", output_format);
    const std::vector<std::string_view> words = split(line, ' ');
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) throw_write_failure();
    output_.reset(fdopen(ends[0], "r"));
    child_ = start_process({words.begin(), words.end()},
                           {-1, ends[1], fileno(complaints_.get()), fileno(video.handle())});
    const int cause = errno;
    close(ends[1]);
    if (!child_)
      throw Error("video is read with the ffmpeg program, which cannot be started (" +
                  std::generic_category().message(cause) + "); install ffmpeg 5.1 or later");
  }
  Ffmpeg(const Ffmpeg&) = delete;
  Ffmpeg& operator=(const Ffmpeg&) = delete;
  ~Ffmpeg() {
    if (child_ && kill(*child_, SIGKILL) == 0) waitpid(*child_, nullptr, 0);
  }

  void read(void* bytes, std::size_t count) {
    if (std::fread(bytes, 1, count, output_.get()) == count) return;
    wait();
    throw_truncated();
  }

  // Empty at the end.
  std::string read_line() { return line_of(output_.get()); }

  // Throws Error if it failed or met damage.
  void wait() {
    int status = 0;
    waitpid(*std::exchange(child_, std::nullopt), &status, 0);
    std::fseek(complaints_.get(), 0, SEEK_SET);
    const std::string complaint = replace_all(trim(line_of(complaints_.get())), "file:/dev/fd/3: ", "");
    if (status != 0 || !complaint.empty())
      throw Error("the video is truncated, corrupt or of an unsupported kind: " + complaint);
  }

 private:
  using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  static std::string line_of(std::FILE* stream) {
    char line[512];
    return std::fgets(line, sizeof line, stream) != nullptr ? line : "";
  }

  static Stream memory_file() {
    Stream stream(fdopen(memfd_create("pyrblur", MFD_CLOEXEC), "r"), std::fclose);
    if (!stream) throw_write_failure();
    return stream;
  }

  Stream complaints_ = memory_file();
  Stream output_{nullptr, std::fclose};
  std::optional<pid_t> child_;
};

class VideoDecoder final : public Decoder {
 public:
  // Only decoding tells how many frames there are. The list has a header, and then a line for each.
  explicit VideoDecoder(const std::string& path) : file_(path, File::Mode::read) {
    Ffmpeg list(file_, "framecrc");
    Description frame{.is_lossy = true};
    double seconds = 0;
    double parts_of_second = 1;
    for (std::string line; !(line = list.read_line()).empty();) {
      // NOLINTBEGIN(bugprone-unchecked-string-to-number-conversion): ffmpeg prints numbers that fit.
      std::sscanf(line.c_str(), "#tb 0: %lf/%lf", &seconds, &parts_of_second);
      if (int width = 0, height = 0; std::sscanf(line.c_str(), "#dimensions 0: %dx%d", &width, &height) == 2)
        frame.set_size(width, height);
      double duration = 0;
      double bytes = 0;
      if (std::sscanf(line.c_str(), "0, %*f, %*f, %lf, %lf", &duration, &bytes) != 2) continue;
      // NOLINTEND(bugprone-unchecked-string-to-number-conversion)
      if (parts.size() == kMostParts)
        throw Error("the video has too many frames; pipe it in from ffmpeg with `-f image2pipe -c:v ppm`");
      const auto pixel_bytes = static_cast<int>(bytes / frame.data.width / frame.data.height);
      frame.channels =
          plain_channels(pixel_bytes % 3 == 0 ? 3 : 4, pixel_bytes > 4 ? Storage::u16 : Storage::u8);
      if (duration > 0) frame.frame_seconds = duration * seconds / parts_of_second;
      frame.decoder_bytes = kFramesHeld * frame.image_bytes();
      add_part(frame);
    }
    list.wait();
  }

  void start(int part) override {
    const std::uint64_t wanted = part * parts[0].image_bytes();
    if (!frames_ || position_ > wanted) {
      frames_.emplace(file_, "rawvideo");
      position_ = 0;
    }
    for (std::vector<std::byte> row(parts[0].row_bytes()); position_ < wanted;) read({0, 1}, row.data());
  }

  void read(Range rows, std::byte* pixels) override {
    frames_->read(pixels, parts[0].row_bytes() * rows.size());
    position_ += parts[0].row_bytes() * rows.size();
  }

 private:
  static constexpr std::size_t kFramesHeld = 16;  // by ffmpeg, for reference and for its threads

  File file_;
  std::optional<Ffmpeg> frames_;
  std::uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_video(const std::string& path) { return std::make_unique<VideoDecoder>(path); }

}  // namespace pyrblur::io
