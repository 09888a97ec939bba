# shellcheck shell=bash disable=SC2034 # Each script uses only some of these names.
# Sourced by the other scripts: what limitset needs on Debian and Ubuntu, and how to get it.

BUILD_PACKAGES=(gcc libc6-dev)
VIDEO_PACKAGES=(ffmpeg)
WINDOW_PACKAGES=(libvulkan1 mesa-vulkan-drivers libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2 libx11-xcb1)
TEST_PACKAGES=(fonts-vlgothic libegl1 libegl-mesa0 libgl1-mesa-dri xvfb xauth xdotool python3 python3-venv prusa-slicer libopengl0 librsvg2-bin ghostscript)
LINT_PACKAGES=(shellcheck python3 python3-venv)
PEER_PACKAGES=(g++ libosd-dev libopenmesh-dev)

# Installs those of the named packages that are missing, and says which.
need() {
  command -v dpkg-query >/dev/null || return 0
  local missing=() package sudo=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null | head -c 9)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || { echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2; return 1; }
    sudo=(sudo)
  fi
  "${sudo[@]}" apt-get update -qq >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# The Python tools get an environment of their own.
PYTHON=${XDG_CACHE_HOME:-$HOME/.cache}/limitset/python/bin/python

# Installs a requirement into it, unless the named module is there.
python_package() {
  "$PYTHON" -c "import $1" 2>/dev/null && return 0
  echo "Installing $1 for $PYTHON" >&2
  "$PYTHON" -m pip --version >/dev/null 2>&1 || python3 -m venv --clear "${PYTHON%/bin/python}"
  "$PYTHON" -m pip install --quiet "$2"
}
