# The commands that people type. Meson builds, and the scripts in .ci/ do the rest.
.PHONY: all library run test lint format clean
.NOTPARALLEL:

all:
	@.ci/install build
	@.ci/build release

library:
	@.ci/install build
	@.ci/build release libtendril.so

run: all
	@if [ -t 0 ] && [ -t 1 ]; then exec build/tendril --sample; fi; \
	exec build/tendril query --sample --echo conf/tour.gremlin

test:
	@.ci/install build test
	@.ci/test

lint:
	@.ci/install build test format lint
	@.ci/lint

format:
	@.ci/install format
	@.ci/format

clean:
	rm -rf build
