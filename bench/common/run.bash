# Usage: run_benchmark MAIN_CLASS [ARGUMENT...], with the class named relative to retile.bench. A benchmark's run
# script sets the JVM's "flags", and may set the Maven "profiles".
# shellcheck shell=bash

# Builds the product and the benchmarks, and changes to the checkout's root.
build_benchmarks() {
  cd "$(dirname "$0")/../.."
  ./retile --version >&2
  MAVEN_OPTS="-Djansi.noreset=true ${MAVEN_OPTS-}" \
    mvn package --batch-mode --quiet --activate-profiles "${profiles:-bench}" --projects bench --also-make \
    -DskipTests </dev/null >&2
}

run_benchmark() {
  local main=retile.bench.$1 bin=${JAVA_HOME:+$JAVA_HOME/bin/}
  shift
  build_benchmarks
  local class_path='bench/target/classes:launch/target/lib/*:bench/target/lib/*'
  class_path+=:allocation/target/retile.allocation-tests.jar
  exec "${bin}java" -XX:+UseSerialGC "${flags[@]}" -cp "$class_path" "$main" "$@"
}
