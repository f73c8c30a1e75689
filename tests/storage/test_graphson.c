// GraphSON adjacency lists: their forms, types and faults. The JSON here has ' in place of ".
#include "tests/storage/support.h"

static Arena arena;

static const char *json(const char *text)
{
    char *copy = arena_copy(&arena, text, strlen(text) + 1);
    for (char *quote = strchr(copy, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return copy;
}

static const char *with_value(const char *value)
{
    Buffer text = {0};
    buffer_printf(&text, "{'id':1,'properties':{'p':[{'value':%s}]}}", value);
    const char *result = json(buffer_string(&text));
    buffer_release(&text);
    return result;
}

#define FIRST "{'id':1,'label':'p','outE':{'k':[{'id':7,'inV':'b}','properties':{'w':0.5}},{'id':8,'inV':1}]}}"
#define SECOND "{'inE':{'k':[{'id':7,'outV':1,'properties':{'w':0.5}}]},'label':'q','id':'b}'}"

static void reads_each_form(void **state)
{
    (void)state;
    static const char *const forms[] = {
        FIRST "\n" SECOND "\n",
        "\xEF\xBB\xBF\r\n" FIRST "\r\n\r\n" SECOND,
        "{'vertices':[" FIRST "," SECOND "]}",
        "{\n  'vertices' : [\n" FIRST " ,\n" SECOND "\n  ]\n}\n",
    };
    for (size_t at = 0; at < COUNT_OF(forms); at++) {
        expect_graph(FILES(json(forms[at])), "1 p\nb} q\n8 k 1>1\n7 k 1>b} w=Double:0.5\n");
    }
    expect_graph(FILES(json("{'vertices':[ ]}")), "");
}

static void reads_each_type(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"'a\\n\\u00e5\\ud83d\\ude00'", "String:a\nå😀"},
        {"true", "Boolean:true"},
        {"3", "Integer:3"},
        {"3000000000", "Long:3000000000"},
        {"-9223372036854775808", "Long:-9223372036854775808"},
        {"9223372036854775808", "BigInteger:9223372036854775808"},
        {"1e2", "Double:100.0"},
        {"[1,null,{'a':2}]", "List:[1,null,[a:2]]"},
        {"{'@type':'gx:Byte','@value':-1}", "Byte:-1"},
        {"{'@value':300,'@type':'gx:Int16'}", "Short:300"},
        {"{'@type':'g:Int64','@value':9223372036854775807}", "Long:9223372036854775807"},
        {"{'@type':'g:Float','@value':0.4}", "Float:0.4"},
        {"{'@type':'g:Double','@value':1}", "Double:1.0"},
        {"{'@type':'g:Double','@value':'-Infinity'}", "Double:-Infinity"},
        {"{'@type':'gx:BigInteger','@value':-123456789012345678901234567890}",
         "BigInteger:-123456789012345678901234567890"},
        {"{'@type':'gx:BigDecimal','@value':1.10000000000000000000000010}", "BigDecimal:1.10000000000000000000000010"},
        {"{'@type':'gx:Char','@value':'x'}", "String:x"},
        {"{'@type':'g:Date','@value':-1}", "DateTime:1969-12-31T23:59:59.999Z"},
        {"{'@type':'gx:OffsetDateTime','@value':'2020-01-02T03:04:05+02:00'}", "DateTime:2020-01-02T03:04:05+02:00"},
        {"{'@type':'g:UUID','@value':'00112233-4455-6677-8899-aabbccddeeff'}",
         "UUID:00112233-4455-6677-8899-aabbccddeeff"},
        {"{'@type':'g:Set','@value':['b','a','b']}", "Set:[b,a]"},
        {"{'@type':'g:Map','@value':[1,'a',2,'b',1,'c']}", "Map:[1:c,2:b]"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        Buffer expected = {0};
        buffer_printf(&expected, "1 vertex p=%s\n", cases[at][1]);
        expect_graph(FILES(with_value(cases[at][0])), buffer_string(&expected));
        buffer_release(&expected);
    }
    expect_graph(FILES(with_value("null")), "1 vertex\n");
}

static void keeps_multi_and_meta_properties(void **state)
{
    (void)state;
    expect_graph(FILES(json("{'id':1,'properties':{'at':[{'id':5,'value':'x','properties':{'from':1990,'to':null}},"
                            "{'id':6,'value':'x'},{'value':2,'properties':{}}]}}")),
                 "1 vertex at=String:x[from:1990] at=String:x at=Integer:2\n");
}

static void joins_other_sources(void **state)
{
    (void)state;
    expect_graph(FILES("~id,~from,~to\nf,1,v\n", json("{'id':1,'label':'p','outE':{'k':[{'id':'e','inV':'v'}]}}"),
                       "~id,~label\nv,p\nv,p\n"),
                 "1 p\nv p\ne k 1>v\nf edge 1>v\n");
    expect_fault(FILES("~id\nv\n", json("{'id':'v'}")), ERROR_FILE, "b:1: the vertex id 'v' is already used at a:2");
}

static void names_each_fault(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{'id':1}\n{'id':2,'label'", "a:2: the object that starts here never ends"},
        {"{'id':1}\n{'id':2,\n'label' 'p'}", "a:3: malformed JSON"},
        {"{'id':1}\n[]", "a:2: expected a vertex, but found '[]'"},
        {"{'vertices':[{'id':1}\n", "a:2: expected ',' or ']', but the file ends"},
        {"{'vertices':[{'id':1}{'id':2}]}", "a:1: expected ',' or ']', but found"},
        {"{'vertices':[{'id':1},]}", "a:1: expected a vertex, but found ']}'"},
        {"{'vertices':[{'id':1}]} x", "a:1: expected the end of the file"},
        {"{'vertices':{}}", "a:1: expected an array of vertices"},
        {"{'label':'p'}", "a:1: a vertex has no \"id\""},
        {"{'id':1,'label':3}", "a:1: a vertex's label must be a string"},
        {"{'id':1,'name':'x'}", "a:1: a vertex has the unknown member 'name'"},
        {"{'id':1,'id':2}", "a:1: an object has two members with the same name"},
        {"{'id':1,'properties':{'a\\u0000b':[]}}", "a:1: an object has a name with a NUL character"},
        {"{'id':1,'properties':{'p':'x'}}", "a:1: the member 'p' of \"properties\" must"},
        {"{'id':1,'properties':{'p':['x']}}", "a:1: a vertex property must be a JSON object"},
        {"{'id':1,'properties':{'p':[{'id':1}]}}", "a:1: a vertex property has no \"value\""},
        {"{'id':1,'outE':{'k':[{'id':1}]}}", "a:1: an edge has no \"inV\""},
        {"{'id':1}\n{'id':2,'outE':{'k':[{'id':1,'inV':3}]}}", "a:2: an edge ends at the vertex 3, which no file"},
        {"{'id':1,'inE':{'k':[{'id':9,'outV':2}]}}", "a:1: the edge 9 comes in to this vertex, but goes out of none"},
        {"{'id':1}\n{'id':1.0}", "a:2: the vertex id 1.0 is already used at a:1"},
        {"{'id':1,'outE':{'k':[{'id':4,'inV':1},{'id':4,'inV':1}]}}", "a:1: the edge id 4 is already used at a:1"},
        {"{'id':'\xFF'}", "a:1: the byte 0xFF is not valid UTF-8"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        expect_fault(FILES(json(cases[at][0])), ERROR_FILE, cases[at][1]);
    }
}

static void names_each_bad_value(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{'@type':'g:Int32','@value':2147483648}", "a:1: '2147483648' is out of range for g:Int32"},
        {"{'@type':'g:Int64','@value':9223372036854775808}", "a:1: '9223372036854775808' is out of range"},
        {"{'@type':'g:Int32','@value':1.5}", "a:1: '1.5' is not a valid value for g:Int32"},
        {"{'@type':'g:Double','@value':null}", "a:1: 'null' is not a valid value for g:Double"},
        {"{'@type':'g:UUID','@value':'x'}", "a:1: 'x' is not a valid value for g:UUID"},
        {"{'@type':'g:Map','@value':[1]}", "a:1: '[ 1 ]' is not a valid value for g:Map"},
        {"{'@type':'g:Int32'}", "a:1: a typed value must have"},
        {"1e999", "a:1: '1e999' is out of range"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        expect_fault(FILES(with_value(cases[at][0])), ERROR_FILE, cases[at][1]);
    }
}

static void says_what_is_not_built(void **state)
{
    (void)state;
    expect_fault(FILES(with_value("{'@type':'gx:Duration','@value':'PT1H'}")), ERROR_UNSUPPORTED,
                 "a:1: the GraphSON type 'gx:Duration' is not supported yet");
    expect_fault(FILES(json("{'@type':'tinker:graph','@value':{}}")), ERROR_UNSUPPORTED,
                 "a:1: reading GraphSON that is not an adjacency list is not supported yet");
    expect_fault(FILES(json("{'vertices':[{'id':1}],'edges':[{'id':2}]}")), ERROR_UNSUPPORTED,
                 "a:1: reading GraphSON with members beside \"vertices\" is not supported yet");
}

static void refuses_deep_nesting(void **state)
{
    (void)state;
    char deep[2001] = {0};
    memset(deep, '[', 1000);
    memset(deep + 1000, ']', 1000);
    expect_fault(FILES(with_value(deep)), ERROR_LIMIT, "a:1: the JSON is nested more than 200 deep");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_form),
        cmocka_unit_test(reads_each_type),
        cmocka_unit_test(keeps_multi_and_meta_properties),
        cmocka_unit_test(joins_other_sources),
        cmocka_unit_test(names_each_fault),
        cmocka_unit_test(names_each_bad_value),
        cmocka_unit_test(says_what_is_not_built),
        cmocka_unit_test(refuses_deep_nesting),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_release(&arena);
    return failures;
}
