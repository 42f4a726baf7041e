package view

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"html"
	"image/png"
)

// SVG draws a still figure, whose text stays text.
func (v View) SVG(f Figure) ([]byte, error) {
	s, err := v.draw(f)
	if err != nil {
		return nil, err
	}
	return s.SVG()
}

// SVG draws a sheet. Its maps are a bitmap within it.
func (s *Sheet) SVG() ([]byte, error) {
	var out bytes.Buffer
	corner, size := s.bounds.Min, s.bounds.Size()
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="%.0f %.0f %.0[1]f %.0[2]f" `+
		`stroke-linecap="round" stroke-linejoin="round">`+"\n", size.X, size.Y, corner.X, corner.Y)
	fmt.Fprintf(&out, `<rect x="%.0f" y="%.0f" width="100%%" height="100%%" fill="#fff"/>`+"\n", corner.X, corner.Y)
	for i, flat := range s.shapes {
		if i == s.beneath && s.reliefs != nil {
			var bitmap bytes.Buffer
			if err := png.Encode(&bitmap, s.reliefs); err != nil {
				return nil, err
			}
			fmt.Fprintf(&out, `<image x="%.2f" y="%.2f" width="%.2f" height="%.2f" href="data:image/png;base64,%s"/>`+"\n",
				corner.X, corner.Y, size.X, size.Y, base64.StdEncoding.EncodeToString(bitmap.Bytes()))
		}
		flat.writeSVG(&out)
	}
	fmt.Fprintf(&out, `<g font-family="Helvetica, Arial, sans-serif" font-size="%d" text-anchor="middle" fill="%s">`+"\n", textSize, labelColour)
	for _, l := range s.labels {
		fmt.Fprintf(&out, `<text x="%.1f" y="%.1f">%s</text>`+"\n", l.centre.X, l.baseline(), html.EscapeString(l.text))
	}
	out.WriteString("</g>\n</svg>\n")
	return out.Bytes(), nil
}

func (s shape) writeSVG(out *bytes.Buffer) {
	if len(s.points) == 1 {
		fmt.Fprintf(out, `<circle cx="%.2f" cy="%.2f" r="%.2f" fill="%s"`, s.points[0].X, s.points[0].Y, s.width/2, s.stroke)
	} else {
		element := "polygon"
		if s.fill == "" {
			element = "polyline"
		}
		fmt.Fprintf(out, `<%s fill="%s" stroke="%s" stroke-width="%.2f" points="`, element, cmp.Or(s.fill, "none"), cmp.Or(s.stroke, "none"), s.width)
		for _, p := range s.points {
			fmt.Fprintf(out, "%.2f,%.2f ", p.X, p.Y)
		}
		out.WriteByte('"')
	}
	if s.opacity < 1 {
		fmt.Fprintf(out, ` fill-opacity="%.3g" stroke-opacity="%.3[1]g"`, s.opacity)
	}
	out.WriteString("/>\n")
}
