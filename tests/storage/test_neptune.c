// Neptune CSV: what each spelling means, and what each fault says.
#include "tests/storage/support.h"

static void reads_every_type_in_any_case(void **state)
{
    (void)state;
    expect_graph(FILES("~ID,a:BOOL,b:boolean,c:Byte,d:short,e:Int,f:LONG,g:Float,h:Double,i:string,j\n"
                       "v,TRUE,false,-128,32767,+7,-9223372036854775808,0.1,-1.5e-3,007,x\n"),
                 "v vertex a=Boolean:true b=Boolean:false c=Byte:-128 d=Short:32767 e=Integer:7 "
                 "f=Long:-9223372036854775808 g=Float:0.1 h=Double:-0.0015 i=String:007 j=String:x\n");
    expect_graph(FILES("~id,d:Date,t:DateTime\nv,2024-03-09,2024-03-09T17:05:30+01:00\n"),
                 "v vertex d=DateTime:2024-03-09T00:00Z t=DateTime:2024-03-09T17:05:30+01:00\n");
    expect_graph(FILES("~id,x:Double[]\nv,NaN;-Infinity;.5;5.;-0;0.1234567890123456789\n"),
                 "v vertex x=Double:NaN x=Double:-Infinity x=Double:0.5 x=Double:5.0 x=Double:-0.0 "
                 "x=Double:0.12345678901234568\n");
}

static void reads_arrays_as_sets(void **state)
{
    (void)state;
    expect_graph(FILES("~id,s:String[],n:Int(set)[],one:String(set)\n"
                       "u,b;a\\;x;b;c\\d;,3; 1;3,p;q\n"
                       "v,;,,\n"),
                 "u vertex s=String:b s=String:a;x s=String:c\\d n=Integer:3 n=Integer:1 one=String:p;q\nv vertex\n");
}

static void reads_quotes_and_blanks(void **state)
{
    (void)state;
    expect_graph(FILES("~id,s,n:Int\n"
                       "1,\"a,\"\"b\"\"\nc\",\"4\"\n"
                       "2,\"\",\"\"\n"
                       "3, ,\n"
                       "4,6\" nail , 5 \n"
                       "\"\", \"x\r\ny\" ,"),
                 "1 vertex s=String:a,\"b\"\nc n=Integer:4\n2 vertex s=String:\n3 vertex\n"
                 "4 vertex s=String:6\" nail  n=Integer:5\n vertex s=String:x\ny\n");
    expect_graph(FILES("~id,a\\:b:Int,c\\:d\nv,1,x\n"), "v vertex a:b=Integer:1 c:d=String:x\n");
}

static void reads_files_as_people_save_them(void **state)
{
    (void)state;
    static const char *const spellings[] = {
        "\xEF\xBB\xBF~id,~label,name\r\nv,p,Zoë\r\n",
        "~id,~label,name\rv,p,Zoë\r",
        "\n\n~id,~label,name\n\n,,\nv,p,Zoë\n  \n",
        "~id;~label;name\nv;p;Zoë",
        "name\t~label\t~id\nZoë\tp\tv\n",
        "name|~id|~label\nZoë|v|p\n",
        "~id, ~label, name\nv, p, Zoë \n",
        "\"~id\",\"~label\",\"name\"\r\n\"v\",\"p\",\"Zoë\"\r\n",
        "~id,~label,name,,\nv,p,Zoë,,\n",
    };
    for (size_t at = 0; at < COUNT_OF(spellings); at++) {
        expect_graph(FILES(spellings[at]), "v p name=String:Zoë\n");
    }
}

static void reads_utf16(void **state)
{
    (void)state;
    static const char bytes[] = "\xFF\xFE~\0i\0d\0\r\0\n\0\xE5\0";
    Graph *graph = load_sources(&(Source){"a", bytes, sizeof bytes - 1}, 1, 1, 0);
    assert_true(text_is(graph_element_id(graph, KIND_VERTEX, 0).text, "å"));
    graph_free(graph);
    Error error;
    assert_null(graph_load(&(Source){"a", bytes, sizeof bytes - 2}, 1, 1, &error));
    assert_string_equal(error.message, "a: the file is marked as UTF-16, but is malformed or cut short");
}

static void orders_edges_by_their_ends(void **state)
{
    (void)state;
    expect_graph(FILES("~id,~from,~to,~label,w:Int\ne1,y,x,k,1\ne2,x,y,k,\ne3,x,x,,3\ne4,x,y,k,4\ne0,x,x,k,5\n",
                       "~id,~label\nx,\ny,p\nz,vertex\nw,\n"),
                 "x vertex\nz vertex\nw vertex\ny p\n"
                 "e0 k x>x w=Integer:5\ne2 k x>y\ne4 k x>y w=Integer:4\ne1 k y>x w=Integer:1\n"
                 "e3 edge x>x w=Integer:3\n");
}

static void merges_the_rows_of_a_vertex(void **state)
{
    (void)state;
    expect_graph(FILES("~id,age:Int(single)\nv,3\n", "~id,~label,name\nu,p,A\nv,p,B\nu,p,A\nv,p,C\nv,p,B\n",
                       "~id,~from,~to\ne,u,v\n"),
                 "v p age=Integer:3 name=String:B name=String:C\nu p name=String:A\ne edge u>v\n");
    expect_fault(FILES("~id,n:Int(single)\nv,1\nu,1\nv,\nv,2\n"), ERROR_FILE,
                 "a:5: the vertex 'v' gets a second value for 'n', whose cardinality is single");
    expect_fault(FILES("~id,n:Int(single)\nv,1\n", "~id,n:Int\nv,2\n"), ERROR_FILE, "b:2: the vertex 'v' gets");
    expect_fault(FILES("~id,~label\nv,p\n", "~id,~label\nu,q\nv,q\n"), ERROR_FILE,
                 "b:3: the vertex 'v' has the label 'q' here, but 'p' at a:2");
}

static void names_a_bad_header(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"~label,name\n", "a:1: the header lacks the column ~id"},
        {"\n~id,~from\n", "a:2: the header lacks the column ~to"},
        {"~id,~id\n", "a:1: the header repeats the column ~id"},
        {"~id,n:Int,n:Long\n", "a:1: the header repeats the property 'n'"},
        {"~id,~lable\n", "a:1: '~lable' is not a system column"},
        {"~id,n:Integr\n", "a:1: the column 'n:Integr' has the unknown type 'Integr'"},
        {"~id,n:Int(list)\n", "a:1: the column 'n:Int(list)' has the unknown type"},
        {"~id,:Int\n", "a:1: the column ':Int' has no name"},
        {"~id,n:Int(single)[]\n", "a:1: the column 'n:Int(single)[]' cannot be both single and an array"},
        {"~id,~from,~to,n:Int[]\n", "a:1: the column 'n:Int[]' allows several values"},
        {"~id,~from,~to,n:Int(set)\n", "a:1: the column 'n:Int(set)' allows several values"},
        {"~id,\"name\n", "a:1: a quoted field is never closed"},
        {"id,name\n", "a:1: unknown format: the file starts with 'id,name'"},
        {" \n", "a: the file is empty"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        expect_fault(FILES(cases[at][0]), ERROR_FILE, cases[at][1]);
    }
}

static void names_a_bad_row(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"~id,n:Int\nu,1\nv,1.5\nw,x\n", "a:3: '1.5' is not a valid value for the column 'n:Int'"},
        {"~id,n:Int\nv,2147483648\n", "a:2: '2147483648' is out of range for the column 'n:Int'"},
        {"~id,n:Byte\nv,128\n", "a:2: '128' is out of range"},
        {"~id,n:Long\nv,9223372036854775808\n", "a:2: '9223372036854775808' is out of range"},
        {"~id,n:Long\nv,18446744073709551617\n", "a:2: '18446744073709551617' is out of range"},
        {"~id,n:Long\nv,-\n", "a:2: '-' is not a valid value"},
        {"~id,n:Float\nv,1e39\n", "a:2: '1e39' is out of range"},
        {"~id,n:Double\nv,0x10\n", "a:2: '0x10' is not a valid value"},
        {"~id,n:Double\nv,1e\n", "a:2: '1e' is not a valid value"},
        {"~id,n:Bool\nv,yes\n", "a:2: 'yes' is not a valid value"},
        {"~id,n:Date\nv,03/04/2020\n", "a:2: '03/04/2020' is not a valid value"},
        {"~id,n:Int[]\nv,1;;2\n", "a:2: '' is not a valid value"},
        {"~id,s\nu,\"two\nlines\"\nv\n", "a:4: the row has 1 field, but the header has 2"},
        {"~id,s\nv,a,b\n", "a:2: the row has 3 fields, but the header has 2"},
        {"~id,s\nu,a\nv,\"cut\nshort", "a:3: a quoted field is never closed"},
        {"~id,s\nv,\"a\"b\n", "a:2: the quoted field 'a' goes on after its closing quote"},
        {"~id,s\n,a\n", "a:2: the column '~id' is empty"},
        {"~id,\nv,a\n", "a:2: 'a' stands in column 2, which has no heading"},
        {"~id,s\nu,é\nv,\xE9t\xE9\n", "a:3: the byte 0xE9 is not valid UTF-8"},
        {"~id,s\nv,\xED\xA0\x80\n", "a:2: the byte 0xED is not valid UTF-8"},
        {"~id,s\nv,\xC3", "a:2: the byte 0xC3 is not valid UTF-8"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        expect_fault(FILES(cases[at][0]), ERROR_FILE, cases[at][1]);
    }
    expect_fault(FILES("~id,~label\nv,p;q\n"), ERROR_UNSUPPORTED,
                 "a:2: a vertex with several labels, 'p;q', is not supported yet");
}

static void names_a_bad_edge(void **state)
{
    (void)state;
    const char *vertices = "~id\nu\nv\n";
    expect_fault(FILES(vertices, "~id,~from,~to\n1,u,v\n\n2,u,w\n"), ERROR_FILE,
                 "b:4: an edge ends at the vertex 'w', which no file defines");
    expect_fault(FILES("~id,~from,~to\n1,u,v\n"), ERROR_FILE, "a:2: an edge starts at the vertex 'u'");
    expect_fault(FILES(vertices, "~id,~from,~to,~label\n1,v,u,k\n2,u,v,k\n", "~id,~from,~to\n3,u,v\n2,v,v\n1,u,u\n"),
                 ERROR_FILE, "c:3: the edge id '2' is already used at b:3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_type_in_any_case),
        cmocka_unit_test(reads_arrays_as_sets),
        cmocka_unit_test(reads_quotes_and_blanks),
        cmocka_unit_test(reads_files_as_people_save_them),
        cmocka_unit_test(reads_utf16),
        cmocka_unit_test(orders_edges_by_their_ends),
        cmocka_unit_test(merges_the_rows_of_a_vertex),
        cmocka_unit_test(names_a_bad_header),
        cmocka_unit_test(names_a_bad_row),
        cmocka_unit_test(names_a_bad_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
