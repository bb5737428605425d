#include "core/io/codecs/oiio/remote_input.h"

#include <algorithm>

// The parent sends the format, and then requests for rows. The worker answers each with a verdict, which is
// empty or the cause of failure, and then with the subimages or the pixels.
namespace pyrblur::io {
namespace {

using OIIO::ImageSpec;
using OIIO::TypeDesc;

constexpr int ImageSpec::*kSpecNumbers[] = {&ImageSpec::x,          &ImageSpec::y,
                                            &ImageSpec::z,          &ImageSpec::width,
                                            &ImageSpec::height,     &ImageSpec::depth,
                                            &ImageSpec::tile_width, &ImageSpec::tile_height,
                                            &ImageSpec::nchannels,  &ImageSpec::alpha_channel,
                                            &ImageSpec::z_channel};

void send_spec(const Connection& to, const ImageSpec& spec) {
  for (const auto number : kSpecNumbers) to.send(spec.*number);
  to.send(spec.format);
  for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
    const TypeDesc type = attribute.type();
    if (attribute.name().empty() || type.basetype == TypeDesc::PTR) continue;
    const bool is_text = type.basetype == TypeDesc::STRING;
    to.send_text(attribute.name().string());
    to.send(is_text ? OIIO::TypeString : type);
    to.send_text(is_text ? attribute.get_string()
                         : std::string(static_cast<const char*>(attribute.data()), type.size()));
  }
  to.send_text({});
}

ImageSpec receive_spec(const Connection& from) {
  ImageSpec spec;
  for (const auto number : kSpecNumbers) spec.*number = from.receive<int>();
  spec.format = from.receive<TypeDesc>();
  for (std::string name; !(name = from.receive_text()).empty();) {
    const auto type = from.receive<TypeDesc>();
    const std::string value = from.receive_text();
    if (type == OIIO::TypeString) {
      spec.attribute(name, value);
    } else {
      spec.attribute(name, type, value.data());
    }
  }
  return spec;
}

std::size_t bytes_of(const ImageSpec& spec, const RemoteInput::Rows& request) {
  return TypeDesc(request.type).size() * spec.nchannels * spec.width * request.rows.size();
}

class LocalInput {
 public:
  LocalInput(std::string path, const std::string& format) : path_(std::move(path)) {
    constexpr int kMostSubimages = 1 << 17;
    input_ = OIIO::ImageInput::create(plugin_name(format));
    if (!input_) throw Error(OIIO::geterror());
    ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    ImageSpec first;
    if (!input_->open(path_, first, hints)) check(false);
    // The later images of a Photoshop file are the layers of the first.
    const int limit = format == "psd" ? 1 : kMostSubimages;
    for (int index = 0; index < limit && input_->seek_subimage(index, 0); ++index) {
      subimages.push_back({input_->spec()});
      subimages.back().has_mip_levels = format == "dds" && input_->seek_subimage(index, 1);
    }
    if (subimages.size() == kMostSubimages) throw Error("the file has too many frames");
    if (subimages.empty()) check(false);
    input_->geterror();
  }

  std::string_view read(const RemoteInput::Rows& request) {
    const auto [index, slice, rows, type] = request;
    const ImageSpec& spec = subimages[index].spec;
    const std::size_t size = bytes_of(spec, request);
    pixels_.resize(size * std::max(spec.depth, 1));
    const int top = spec.y + rows.first;
    const int bottom = spec.y + rows.last;
    if (spec.depth > 1) {
      if (held_volume_ != index) check(input_->read_image(index, 0, 0, spec.nchannels, type, pixels_.data()));
    } else if (spec.tile_width > 0) {
      check(input_->read_tiles(index, 0, spec.x, spec.x + spec.width, top, bottom, spec.z, spec.z + 1, 0,
                               spec.nchannels, type, pixels_.data()));
    } else {
      check(input_->read_scanlines(index, 0, top, bottom, spec.z, 0, spec.nchannels, type, pixels_.data()));
    }
    held_volume_ = index;
    return {&pixels_[size * slice], size};
  }

  std::vector<RemoteInput::Subimage> subimages;

 private:
  // Some readers succeed, and leave the cause only among their errors.
  void check(bool succeeded) const {
    if (succeeded && !input_->has_error()) return;
    const std::string cause = tidy_message(input_->geterror(), path_);
    throw Error(std::string("the file is truncated, corrupt or of an unsupported kind")
                    .append(cause.empty() ? "" : ": ")
                    .append(cause));
  }

  std::string path_;
  std::unique_ptr<OIIO::ImageInput> input_;
  std::vector<char> pixels_;
  int held_volume_ = -1;
};

}  // namespace

void RemoteInput::serve(const Connection& parent, const std::string& path) {
  OIIO::attribute("threads", 1);
  // Our own limits apply, and come with their own advice.
  OIIO::attribute("limits:imagesize_MB", 0);
  try {
    LocalInput input(path, parent.receive_text());
    parent.send_text({});
    parent.send(input.subimages.size());
    for (const Subimage& subimage : input.subimages) {
      send_spec(parent, subimage.spec);
      parent.send(subimage.has_mip_levels);
    }
    for (;;) {
      const std::string_view pixels = input.read(parent.receive<Rows>());
      parent.send_text({});
      parent.send_bytes(pixels.data(), pixels.size());
    }
  } catch (const Error& failure) {
    parent.send_text(failure.what());
  }
}

RemoteInput::RemoteInput(const Nursery& nursery, const std::string& path, std::string_view format)
    : worker_(nursery.start(path)) {
  worker_.send_text(format);
  receive_verdict();
  for (auto left = worker_.receive<std::size_t>(); left > 0; --left) {
    subimages_.push_back({receive_spec(worker_), worker_.receive<bool>()});
  }
}

void RemoteInput::receive_verdict() const {
  if (const std::string failure = worker_.receive_text(); !failure.empty()) throw Error(failure);
}

void RemoteInput::read(const Rows& request, std::byte* pixels) const {
  worker_.send(request);
  receive_verdict();
  worker_.receive_bytes(pixels, bytes_of(subimages_[request.subimage].spec, request));
}

}  // namespace pyrblur::io
