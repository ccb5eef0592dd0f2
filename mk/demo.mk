# `make demo` takes a chiral body from an STL file to a tensor and a trajectory.
DEMO := $(BUILD)/demo

.PHONY: demo
demo: all
	@mkdir -p $(DEMO)
	$(COMMAND) shape ribbon -o $(DEMO)/ribbon.stl --quiet
	$(COMMAND) mobility $(DEMO)/ribbon.stl -o $(DEMO)/ribbon.txt
	@echo
	$(COMMAND) sediment $(DEMO)/ribbon.txt --orientation 0.8,0.2,-0.4,0.4 -o $(DEMO)/path.csv
	@echo
	@echo 'The same for your own file:'
	@echo '$(COMMAND) mobility your.stl -o your.txt && $(COMMAND) sediment your.txt -o path.csv'
