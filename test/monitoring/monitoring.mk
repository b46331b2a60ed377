PROMTOOL := .cache/bin/promtool

ifeq ($(shell command -v promtool),)
SETUP += $(PROMTOOL)
endif

# Debian has it only inside the server's package, which would start a server if it were installed.
$(PROMTOOL):
	@command -v apt-get >/dev/null || { echo "The tests need promtool on PATH (with Homebrew: brew install prometheus)." >&2; exit 1; }
	mkdir -p $(@D) && cd $(@D) && apt-get download prometheus && \
		dpkg-deb --fsys-tarfile prometheus_*.deb | tar -x --strip-components=3 ./usr/bin/promtool && rm prometheus_*.deb
