# The report page: its sources become one array in the library.
PAGE := lib/io/page
PAGE_HEADER := $(BUILD)/generated/report_page.h

$(BUILD)/generated/page.html: $(wildcard $(PAGE)/*.html $(PAGE)/*.css $(PAGE)/*.js) $(PAGE)/inline.awk
	@mkdir -p $(@D)
	LC_ALL=C awk -v folder=$(PAGE) -f $(PAGE)/inline.awk $(PAGE)/page.html > $@

$(PAGE_HEADER): $(BUILD)/generated/page.html
	{ echo 'static const unsigned char REPORT_PAGE[] = {'; \
	    od -A n -v -t u1 $< | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } > $@

$(BUILD)/obj/lib/io/report.o tidy/lib/io/report.c: $(PAGE_HEADER)
