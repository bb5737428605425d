#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

inline constexpr double kMetresPerInch = 0.0254;

std::unique_ptr<Decoder> open_avif(const std::string& path);
std::unique_ptr<Decoder> open_bmp(const std::string& path);
std::unique_ptr<Decoder> open_exr(const std::string& path);
std::unique_ptr<Decoder> open_fits(const std::string& path);
std::unique_ptr<Decoder> open_gif(const std::string& path);
std::unique_ptr<Decoder> open_heif(const std::string& path);
std::unique_ptr<Decoder> open_jpeg(const std::string& path, std::uint64_t origin);
std::unique_ptr<Decoder> open_jxl(const std::string& path);
std::unique_ptr<Decoder> open_netpbm(const std::string& path, std::uint64_t origin);
std::unique_ptr<Decoder> open_png(const std::string& path, std::uint64_t origin);
std::unique_ptr<Decoder> open_radiance(const std::string& path);
std::unique_ptr<Decoder> open_tiff(const std::string& path);
std::unique_ptr<Decoder> open_video(const std::string& path);
std::unique_ptr<Decoder> open_webp(const std::string& path);

std::unique_ptr<Encoder> create_avif(EncodeRequest request);
std::unique_ptr<Encoder> create_bmp(EncodeRequest request);
std::unique_ptr<Encoder> create_exr(EncodeRequest request);
std::unique_ptr<Encoder> create_fits(EncodeRequest request);
std::unique_ptr<Encoder> create_gif(EncodeRequest request);
std::unique_ptr<Encoder> create_heif(EncodeRequest request);
std::unique_ptr<Encoder> create_ico(EncodeRequest request);
std::unique_ptr<Encoder> create_jpeg(EncodeRequest request);
std::unique_ptr<Encoder> create_jxl(EncodeRequest request);
std::unique_ptr<Encoder> create_netpbm(EncodeRequest request);
std::unique_ptr<Encoder> create_png(EncodeRequest request);
std::unique_ptr<Encoder> create_radiance(EncodeRequest request);
std::unique_ptr<Encoder> create_tiff(EncodeRequest request);
std::unique_ptr<Encoder> create_webp(EncodeRequest request);

}  // namespace pyrblur::io
