# The report page: its sources become one array in the library.
PAGE := lib/report/page
PAGE_HEADER := $(BUILD)/generated/report_page.h

$(BUILD)/generated/page.html: $(wildcard $(PAGE)/*.html $(PAGE)/*.css $(PAGE)/*.js) $(PAGE)/inline.awk
	@mkdir -p $(@D)
	LC_ALL=C awk -v folder=$(PAGE) -f $(PAGE)/inline.awk $(PAGE)/page.html > $@

$(PAGE_HEADER): $(BUILD)/generated/page.html
	{ echo 'static const unsigned char REPORT_PAGE[] = {'; \
	    od -A n -v -t u1 $< | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } > $@

$(BUILD)/obj/lib/report/report.o tidy/lib/report/report.c: $(PAGE_HEADER)

# Debian packages: eslint, tidy and node-css-tree; chromium and chromium-driver.
NODE_PATH ?= /usr/share/nodejs

.PHONY: lint-page test-page
lint: lint-page

lint-page:
	NODE_PATH=$(NODE_PATH) eslint --format unix $(PAGE)
	NODE_PATH=$(NODE_PATH) node tests/page/lint_css.js $(PAGE)/page.css
	tidy -quiet -errors --drop-empty-elements no $(PAGE)/page.html

test-page: $(COMMAND) $(VENV)/ready
	STOKESLET=$(abspath $(COMMAND)) $(VENV)/bin/python -m pytest -q tests/page
