#include "core/io/codecs/oiio/dicom.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmimage/diregist.h>
#include <dcmtk/dcmimgle/dcmimage.h>

namespace pyrblur::io {
namespace {

bool is_compressed(const DcmXfer& syntax) {
#if PACKAGE_VERSION_NUMBER >= 369
  return syntax.usesEncapsulatedFormat();
#else
  return syntax.isEncapsulated();
#endif
}

[[noreturn]] void refuse(const std::string& kind) {
  throw Error("DICOM files " + kind + " are not supported; convert this one to TIFF with a DICOM tool");
}

// These are measurements, and would come out as other numbers.
bool has_own_scale(DcmDataset& tags) {
  Uint16 is_signed = 0;
  Float64 slope = 1;
  Float64 intercept = 0;
  const bool has_slope = tags.findAndGetFloat64(DCM_RescaleSlope, slope, 0, OFTrue).good();
  tags.findAndGetFloat64(DCM_RescaleIntercept, intercept, 0, OFTrue);
  tags.findAndGetUint16(DCM_PixelRepresentation, is_signed);
  return is_signed != 0 || (has_slope && slope != 1) || intercept != 0 ||
         tags.tagExists(DCM_ModalityLUTSequence) || tags.tagExists(DCM_DoseGridScaling);
}

class DicomDecoder final : public Decoder {
 public:
  explicit DicomDecoder(const std::string& path) {
    if (const OFCondition status = file_.loadFile(path.c_str()); status.bad())
      throw Error(std::string("the DICOM file is truncated or corrupt: ") + status.text());
    DcmDataset& tags = *file_.getDataset();
    if (is_compressed(DcmXfer(tags.getOriginalXfer()))) refuse("with compressed pixels");
    if (has_own_scale(tags)) refuse("with signed or rescaled values, as from CT,");

    Uint16 width = 0;
    Uint16 height = 0;
    Uint16 bits = 0;
    Uint16 samples = 0;
    Sint32 frames = 1;
    DcmElement* pixels = nullptr;
    tags.findAndGetUint16(DCM_Columns, width);
    tags.findAndGetUint16(DCM_Rows, height);
    tags.findAndGetUint16(DCM_BitsAllocated, bits);
    tags.findAndGetUint16(DCM_SamplesPerPixel, samples);
    if (tags.findAndGetSint32(DCM_NumberOfFrames, frames).bad()) frames = 1;
    if (tags.findAndGetElement(DCM_PixelData, pixels).bad() || (bits != 8 && bits != 16))
      refuse("without pixels of 8 or 16 bits");
    OFString model;
    tags.findAndGetOFString(DCM_PhotometricInterpretation, model);
    // DCMTK would fill in what is missing.
    const double stored_samples = model.find("422") != OFString_npos ? 2 : samples;
    if (frames < 1 || 1UL * frames > kMostParts ||
        stored_samples * width * height * frames * bits / 8 > pixels->getLength())
      throw Error("the DICOM file is truncated or corrupt: it has fewer pixels than it says");

    Description part;
    part.set_size(width, height);
    part.channels =
        plain_channels(model.find("MONOCHROME") == 0 ? 1 : 3, bits == 8 ? Storage::u8 : Storage::u16);
    part.block_rows = height;
    part.decoder_bytes = 3 * part.image_bytes();
    part.metadata.left_behind = {"the DICOM header"};
    parts.assign(frames, part);
  }

  void start(int part) override { frame_ = part; }

  void read(Range, std::byte* pixels) override {
    DicomImage image(&file_, file_.getDataset()->getOriginalXfer(), CIF_UsePartialAccessToPixelData, frame_,
                     1);
    const Description& part = parts[frame_];
    image.hideAllOverlays();
    const int bits = part.channels[0].storage == Storage::u8 ? 8 : 16;
    if (image.getStatus() != EIS_Normal || image.getOutputDataSize(bits) != part.image_bytes() ||
        image.getOutputData(pixels, part.image_bytes(), bits) == 0)
      refuse("of this colour model");
  }

 private:
  DcmFileFormat file_;
  int frame_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_dicom(const std::string& path) { return std::make_unique<DicomDecoder>(path); }

}  // namespace pyrblur::io
