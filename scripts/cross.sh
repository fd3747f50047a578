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
  "$python" -m ziglang c++ -target "$target" -std=c++17 -O2 -g0 -DNDEBUG -ffp-contract=off \
    -fvisibility=hidden -Wno-nullability-completeness -I. -Ikernel "$@"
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
[ -d "$root/site" ] || unpack_arm_python

for target in ${TARGETS:-x86_64-linux-gnu x86_64-windows-gnu aarch64-linux-gnu aarch64-macos x86_64-macos}; do
  zig "$target" -Wall -Wextra -fPIC -c "$work/kernel.cpp" -o "$work/$target.o"
  zig "$target" "$work/$target.o" kernel/platform.cpp tests/native/self_test.cpp -o "$work/$target.exe"
  case "$target" in
    x86_64-linux-gnu) "$work/$target.exe" ;;
    x86_64-windows-gnu) wine "$work/$target.exe" | tr -d '\r' ;;
    aarch64-linux-gnu) qemu-aarch64 -L "$root" "$work/$target.exe" ;;
    *) echo "$target: compiled and linked, not run" >&2 && continue ;;
  esac >"$work/$target.txt"
  diff "$work/x86_64-linux-gnu.txt" "$work/$target.txt"
  echo "$target: the self-test passed, with the digits of Linux on x86-64"
done

rm -rf "$root/site/polystate"
cp -R src/polystate "$root/site"
zig aarch64-linux-gnu -O1 -shared -fPIC -fno-strict-aliasing -DNB_BUILD -I"$nanobind/include" \
  -I"$nanobind/ext/robin_map/include" -I"$root/usr/include/python$version" -idirafter "$root/usr/include" \
  "$work/bindings.cpp" "$nanobind/src/nb_combined.cpp" kernel/platform.cpp \
  "$work/aarch64-linux-gnu.o" -o "$root/site/polystate/_kernel.so"
[ $# -gt 0 ] || set -- tests/engine
PYTHONPATH="$root/site" qemu-aarch64 -L "$root" "$root/usr/bin/python$version" \
  -m pytest --quiet -m "not process" "$@"
