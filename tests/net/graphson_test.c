// GraphSON 3 and plain JSON. The expected texts have ' for ", to stay readable.
#include "tests/base/support.h"

#include "net/graphson.h"

#include <json.h>
#include <math.h>

static const char *with_apostrophes(Buffer *json)
{
    for (size_t at = 0; at < json->length; at++) {
        if (json->bytes[at] == '"') {
            json->bytes[at] = '\'';
        }
    }
    return buffer_string(json);
}

static const char *typed(Value value)
{
    Buffer *out = empty_buffer();
    graphson_write(&harbour, value, out);
    return with_apostrophes(out);
}

static const char *plain(Value value)
{
    Buffer *out = empty_buffer();
    json_write(&harbour, value, out);
    return with_apostrophes(out);
}

static json_object *parse_strictly(Buffer *json)
{
    json_tokener *tokener = json_tokener_new();
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
    const char *text = buffer_string(json);
    json_object *parsed = json_tokener_parse_ex(tokener, text, (int)json->length + 1);
    assert_int_equal(json_tokener_get_error(tokener), json_tokener_success);
    json_tokener_free(tokener);
    return parsed;
}

static void scalars_name_their_types(void **state)
{
    (void)state;
    assert_string_equal(typed(value_null()), "null");
    assert_string_equal(typed(value_boolean(false)), "false");
    assert_string_equal(typed(string("Ys")), "'Ys'");
    assert_string_equal(typed(value_of(VALUE_BYTE, 1)), "{'@type':'gx:Byte','@value':1}");
    assert_string_equal(typed(value_of(VALUE_SHORT, 10)), "{'@type':'gx:Int16','@value':10}");
    assert_string_equal(typed(value_int(-100)), "{'@type':'g:Int32','@value':-100}");
    assert_string_equal(typed(value_long(INT64_MAX)), "{'@type':'g:Int64','@value':9223372036854775807}");
    assert_string_equal(typed(single(1e-5F)), "{'@type':'g:Float','@value':1.0E-5}");
    assert_string_equal(typed(value_double(NAN)), "{'@type':'g:Double','@value':'NaN'}");
    assert_string_equal(typed(value_double(-INFINITY)), "{'@type':'g:Double','@value':'-Infinity'}");
    assert_string_equal(typed(big_integer("1")), "{'@type':'gx:BigInteger','@value':1}");
    assert_string_equal(typed(big_decimal("1.50")), "{'@type':'gx:BigDecimal','@value':1.50}");
    assert_string_equal(typed(date("2020-01")), "{'@type':'gx:OffsetDateTime','@value':'2020-01-01T00:00Z'}");
    assert_string_equal(typed(uuid("1-2-3-4-5")), "{'@type':'g:UUID','@value':'00000001-0002-0003-0004-000000000005'}");
    assert_string_equal(typed(token(TOKEN_OUT)), "{'@type':'g:Direction','@value':'OUT'}");
}

static void collections_are_flat_arrays(void **state)
{
    (void)state;
    Value a = string("a");
    assert_string_equal(typed(SET(a, value_null())), "{'@type':'g:Set','@value':['a',null]}");
    assert_string_equal(typed(MAP(token(TOKEN_ID), a)),
                        "{'@type':'g:Map','@value':[{'@type':'g:T','@value':'id'},'a']}");
    assert_string_equal(typed(ENTRY(a, a)), "{'@type':'g:Map','@value':['a','a']}");
    assert_string_equal(typed(path(LIST(a, a))), "{'@type':'g:Path','@value':{'labels':{'@type':'g:List','@value':["
                                                 "{'@type':'g:Set','@value':['a']},{'@type':'g:Set','@value':[]}]},"
                                                 "'objects':{'@type':'g:List','@value':['a','a']}}}");
}

static void elements_carry_their_properties(void **state)
{
    (void)state;
    assert_string_equal(typed(vertex(0)),
                        "{'@type':'g:Vertex','@value':{'id':{'@type':'g:Int32','@value':100},'label':'port'}}");
    assert_string_equal(typed(vertex(2)),
                        "{'@type':'g:Vertex','@value':{'id':{'@type':'g:Int32','@value':98},'label':'port',"
                        "'properties':{'name':[{'@type':'g:VertexProperty','@value':"
                        "{'id':{'@type':'g:Int64','@value':0},'value':'Ys','label':'name'}},"
                        "{'@type':'g:VertexProperty','@value':"
                        "{'id':{'@type':'g:Int64','@value':1},'value':'Ys','label':'name'}}],"
                        "'depth':[{'@type':'g:VertexProperty','@value':{'id':{'@type':'g:Int64','@value':2},"
                        "'value':{'@type':'g:Int32','@value':9},'label':'depth'}}]}}}");
    assert_string_equal(typed(edge(1)),
                        "{'@type':'g:Edge','@value':{'id':{'@type':'g:Int32','@value':99},'label':'ferry',"
                        "'inVLabel':'port','outVLabel':'port','inV':{'@type':'g:Int32','@value':98},"
                        "'outV':{'@type':'g:Int32','@value':99},'properties':{'hours':{'@type':'g:Property',"
                        "'@value':{'key':'hours','value':{'@type':'g:Double','@value':0.5}}}}}}");
}

static void a_vertex_property_carries_its_own(void **state)
{
    (void)state;
    Property name = *vertex_property(1, "name", string("Ys")).property;
    name.meta = MAP(string("sunk"), value_boolean(true)).list;
    assert_string_equal(typed((Value){.type = VALUE_VERTEX_PROPERTY, .property = &name}),
                        "{'@type':'g:VertexProperty','@value':{'id':{'@type':'g:Int64','@value':1},"
                        "'value':'Ys','label':'name','properties':{'sunk':true}}}");
}

static void plain_json_has_no_types(void **state)
{
    (void)state;
    assert_string_equal(plain(LIST(value_int(1), value_double(NAN), token(TOKEN_ID), date("2020-01"))),
                        "[1,'NaN','id','2020-01-01T00:00Z']");
    assert_string_equal(plain(MAP(vertex(1), value_long(2), LIST(string("a")), ENTRY(value_int(1), value_null()))),
                        "{'v[99]':2,'[a]':{'1':null}}");
    assert_string_equal(plain(vertex(2)), "{'id':98,'label':'port','properties':{'name':['Ys','Ys'],'depth':[9]}}");
    assert_string_equal(plain(edge(1)), "{'id':99,'label':'ferry','inVLabel':'port','outVLabel':'port',"
                                        "'inV':98,'outV':99,'properties':{'hours':0.5}}");
}

static void strings_are_escaped_and_mended(void **state)
{
    (void)state;
    assert_string_equal(plain(string("a\\b\n\t\x1F/港")), "'a\\\\b\\n\\t\\u001F/港'");
    assert_string_equal(plain(string("\xFF-\xED\xA0\x80-\xE6\xB8")), "'\\uFFFD-\\uFFFD\\uFFFD\\uFFFD-\\uFFFD\\uFFFD'");
}

static void every_byte_is_handled_at_every_place(void **state)
{
    (void)state;
    for (int byte = 0; byte < 256; byte++) {
        for (size_t place = 0; place < 19; place++) {
            char text[] = "nineteen characters";
            text[place] = (char)byte;
            Buffer *out = empty_buffer();
            json_write_string(text, 19, out);
            assert_null(memchr(out->bytes, byte < ' ' ? byte : 0, out->length));
            json_object *parsed = parse_strictly(out);
            assert_int_equal(json_object_get_string_len(parsed), byte < 0x80 ? 19 : 21);
            assert_memory_equal(json_object_get_string(parsed), text, byte < 0x80 ? 19 : place);
            json_object_put(parsed);
        }
    }
}

static void any_value_gives_valid_json(void **state)
{
    (void)state;
    uint64_t seed = 8;
    for (int round = 0; round < 500; round++) {
        Value value = LIST(random_value(&seed, 3), vertex(round % 100 ? 0 : 500));
        Buffer *out = empty_buffer();
        (round % 3 ? graphson_write : json_write)(&harbour, value, out);
        json_object_put(parse_strictly(out));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scalars_name_their_types),
        cmocka_unit_test(collections_are_flat_arrays),
        cmocka_unit_test(elements_carry_their_properties),
        cmocka_unit_test(a_vertex_property_carries_its_own),
        cmocka_unit_test(plain_json_has_no_types),
        cmocka_unit_test(strings_are_escaped_and_mended),
        cmocka_unit_test(every_byte_is_handled_at_every_place),
        cmocka_unit_test(any_value_gives_valid_json),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
