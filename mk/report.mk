# The report pages: the sources of each become one array in the library.
PAGE := lib/report/page
PAGES := $(patsubst %,$(BUILD)/generated/%.html,page path scene)

$(PAGES): $(BUILD)/generated/%: $(wildcard $(PAGE)/*.html $(PAGE)/*.css $(PAGE)/*.js) $(PAGE)/inline.awk
	@mkdir -p $(@D)
	LC_ALL=C awk -v folder=$(PAGE) -f $(PAGE)/inline.awk $(PAGE)/$* > $@

$(BUILD)/generated/%_html.h: $(BUILD)/generated/%.html
	{ echo 'static const unsigned char PAGE_HTML[] = {'; \
	    od -A n -v -t u1 $< | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } > $@

$(BUILD)/obj/lib/report/report.o tidy/lib/report/report.c: $(BUILD)/generated/page_html.h
$(BUILD)/obj/lib/report/report_path.o tidy/lib/report/report_path.c: $(BUILD)/generated/path_html.h
$(BUILD)/obj/lib/report/report_scene.o tidy/lib/report/report_scene.c: $(BUILD)/generated/scene_html.h

# Debian packages: eslint, tidy and node-css-tree; chromium and chromium-driver.
NODE_PATH ?= /usr/share/nodejs

.PHONY: lint-page test-page
lint: lint-page

lint-page: $(PAGES)
	NODE_PATH=$(NODE_PATH) eslint --format unix $(PAGE)
	NODE_PATH=$(NODE_PATH) node tests/page/lint_css.js $(PAGE)/page.css
	tidy -quiet -errors --drop-empty-elements no $(PAGES)

test-page: $(COMMAND) $(VENV)/ready
	STOKESLET=$(abspath $(COMMAND)) $(VENV)/bin/python -m pytest -q tests/page
