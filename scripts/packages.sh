#!/bin/sh
# Installs a wheel built from the sdist, and the last commit by its git address, each into a clean
# environment outside the checkout, and solves an example with each.
set -eu
checkout="$PWD"
python="$checkout/.venv/bin/python"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

"$python" -m pip install --quiet build
"$python" -m build --outdir "$scratch/dist" . >"$scratch/build.log"
cd "$scratch"
for source in dist/*.whl "git+file://$checkout"; do
  "$python" -m venv --clear --without-pip environment
  "$python" -m pip --python environment install --quiet --no-compile "$source"
  environment/bin/polystate example delivery-network >network.toml
  environment/bin/polystate solve network.toml | grep 0.981902222431299
  environment/bin/polystate report network.toml -o report.html
done
