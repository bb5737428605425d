# Shared by the scripts that set up a Debian 12 machine. Source it.
# shellcheck shell=bash disable=SC2034

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${PYRBLUR_BUILD:-$root/build}

build_packages=(
  g++ cmake make pkg-config
  libcli11-dev libspdlog-dev nlohmann-json3-dev libhwy-dev libtbb-dev
  libopenimageio-dev libopenexr-dev liblcms2-dev libdeflate-dev libjpeg62-turbo-dev libpng-dev libtiff-dev
  libwebp-dev libgif-dev libpugixml-dev libmd-dev libdcmtk-dev libisal-dev zlib1g-dev
  libavif-dev libheif-dev libjxl-dev libcfitsio-dev libopencolorio-dev
  libepoxy-dev libegl1 libegl-mesa0 libgl1-mesa-dri libopengl0 libgles2
)
test_packages=(
  libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev
  python3-pytest python3-numpy python3-scipy python3-pil python3-openimageio python3-tifffile
  python3-astropy python3-pydicom python3-openvdb time
  libavif-bin libheif-examples libjxl-tools
  ffmpeg parallel zsh fish groff-base libimage-exiftool-perl openexr libtiff-tools dpkg-dev file git
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# apt-get, tried again for up to ten minutes while another program holds one of its locks.
patient_apt() {
  local errors tries=120
  until errors=$(as_root env DEBIAN_FRONTEND=noninteractive LC_ALL=C apt-get -qq "$@" 2>&1 >&3); do
    if [[ $errors != *"Could not get lock"* ]] || ((--tries == 0)); then
      echo "$errors" >&2
      return 1
    fi
    echo "Waiting for another program to finish with apt" >&2
    sleep 5
  done 3>&1
}

# Installs those of the packages that are missing. Standard input and output are left to the caller's data.
install_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; going on in the hope that the likes of these are installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  {
    patient_apt update
    patient_apt install -y --no-install-recommends "${missing[@]}"
  } </dev/null >&2
}

configure() {
  cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "$@" </dev/null >&2
}

build_targets() {
  cmake --build "$build" --parallel "$(nproc)" --target "$@" </dev/null >&2
}
