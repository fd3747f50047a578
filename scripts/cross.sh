#!/bin/sh
# Compiles the kernel for other systems with Zig's Clang, and runs what Linux on x86-64 can run:
# the self-test under Wine and QEMU, and the engine's tests on Debian's Python for ARM under QEMU.
# It needs Debian's packages wine and qemu-user. Its arguments, if any, go to pytest.
set -eu
python="$PWD/.venv/bin/python"
work="$PWD/build/cross"
root="$work/arm"
version="$("$python" -c 'import sysconfig; print(sysconfig.get_python_version())')"
nanobind="$(dirname "$("$python" -m nanobind --include_dir)")"
export WINEPREFIX="$work/wine" WINEDEBUG=-all

for tool in wine qemu-aarch64 apt-get; do
  command -v $tool >/dev/null || { echo "$tool is missing. See docs/install.md." >&2; exit 1; }
done
mkdir -p "$work"

zig() {
  target="$1"
  shift
  "$python" -m ziglang c++ -target "$target" -std=c++17 -O1 -g0 -DNDEBUG -ffp-contract=off \
    -fPIC -fvisibility=hidden -Wno-nullability-completeness -I. -Ikernel "$@"
}

# One translation unit compiles much faster than its files do apart.
as_one() {
  printf '#include "%s"\n' "$@"
}
as_one kernel/*.cpp kernel/*/*.cpp | grep -v 'bindings/\|platform' >"$work/kernel.cpp"
as_one kernel/bindings/bindings.hpp kernel/bindings/*.cpp >"$work/bindings.cpp"

# Unpacks Debian's Python for ARM into a folder, and leaves the machine's own packages alone.
unpack_arm_python() {
  set -- -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1 \
    -o "Dir::State=$work/apt" -o "Dir::State::status=$work/apt/status" -o "Dir::Cache=$work/apt" \
    -o "APT::Sandbox::User=$(id -un)"
  mkdir -p "$work/apt/lists/partial" "$work/apt/archives/partial"
  touch "$work/apt/status"
  apt-get "$@" update
  apt-get "$@" install --download-only --no-install-recommends \
    "python$version" "libpython$version-dev" libstdc++6
  for package in "$work"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
  "$python" scripts/requirements.py package >"$work/requirements.txt"
  "$python" -m pip install --quiet --target "$root/site" --only-binary :all: \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    --requirement "$work/requirements.txt" hypothesis networkx psutil pytest
}

test_python_on_arm() {
  rm -rf "$root/site/polystate"
  cp -R src/polystate "$root/site"
  rm -f "$root"/site/polystate/*.so
  zig aarch64-linux-gnu -shared -fno-strict-aliasing \
    -I"$nanobind/include" -I"$nanobind/ext/robin_map/include" \
    -I"$root/usr/include/python$version" -idirafter "$root/usr/include" \
    "$work/bindings.cpp" "$nanobind/src/nb_combined.cpp" kernel/platform.cpp \
    "$work/aarch64-linux-gnu.o" -o "$root/site/polystate/_kernel.so"
  PYTHONPATH="$root/site" qemu-aarch64 -L "$root" "$root/usr/bin/python$version" \
    -m pytest --quiet -m "not process" "$@"
}

check() {
  zig "$1" -Wall -Wextra -Wno-bitwise-instead-of-logical \
    -c "$work/kernel.cpp" -o "$work/$1.o"
  zig "$1" "$work/$1.o" kernel/platform.cpp tests/native/self_test.cpp -o "$work/$1.exe"
  case "$1" in
    *-windows-*) wine "$work/$1.exe" | tr -d '\r' >"$work/$1.txt" ;;
    *-linux-*) qemu-aarch64 -L "$root" "$work/$1.exe" >"$work/$1.txt" ;;
    *) echo "$1: compiled and linked, not run" && return ;;
  esac
  diff "$work/native.txt" "$work/$1.txt"
  echo "$1: the self-test passed, with this machine's digits"
}

"${CXX:-c++}" -std=c++17 -ffp-contract=off -pthread -I. -Ikernel "$work/kernel.cpp" \
  kernel/platform.cpp tests/native/self_test.cpp -o "$work/native.exe"
"$work/native.exe" >"$work/native.txt"
[ $# -gt 0 ] || set -- tests/engine
for target in ${TARGETS:-x86_64-windows-gnu aarch64-macos x86_64-macos aarch64-linux-gnu}; do
  if [ "$target" = aarch64-linux-gnu ]; then
    [ -d "$root/site" ] || unpack_arm_python
    check "$target"
    test_python_on_arm "$@"
  else
    check "$target"
  fi
done
