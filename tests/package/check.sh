#!/usr/bin/env bash
# check.sh deb|install|git SOURCE_DIR BUILD_DIR: gets heardof as a user would, and uses it outside the checkout.
set -euo pipefail
source_dir=$2 build_dir=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$source_dir/tests/package" user

case $1 in
  deb)
    cpack --config "$build_dir/CPackConfig.cmake" -B "$work/packages"
    dpkg-deb --field packages/heardof_*.deb Depends | grep libz3
    dpkg-deb --extract packages/heardof_*.deb .
    ;;
  install) cmake --install "$build_dir" --prefix "$work/usr" ;;
  git)
    git init --quiet --initial-branch main repository
    cp -r "$source_dir"/{CMakeLists.txt,cmake,encodings,examples,include,src} repository
    git -C repository add .
    git -C repository -c user.name=test -c user.email=test@localhost commit --quiet --message "Snapshot"
    ;;
esac

if [[ $1 == git ]]; then
  cmake -S user -B built -DHEARDOF_URL="file://$work/repository"
  command=built/_deps/heardof-build/heardof examples=built/_deps/heardof-src/examples
else
  cmake -S user -B built -DCMAKE_PREFIX_PATH="$work/usr"
  command=usr/bin/heardof examples=usr/share/doc/heardof/examples
  test -s usr/share/man/man1/heardof.1
  test -s usr/share/bash-completion/completions/heardof
fi
cmake --build built --parallel "$(nproc)"
built/user | grep "waits for ever in round 2"
"$command" check "$examples/two_crashes.ho" | grep "waits for ever in round 1"
