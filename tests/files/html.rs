use encoding_rs::{EUC_KR, SHIFT_JIS, WINDOWS_1252};

use super::{options, read};

#[test]
fn the_frame_of_a_site_is_left_out() {
    for (page, expected) in [
        (
            "<header>狐</header><nav><ul><li>狐<li>狸</ul></nav><p>猫<aside>狐</aside><footer>狐</footer>",
            "猫",
        ),
        ("<div>狐</div><main><nav>狐</nav><header>猫</header><aside>犬</aside></main>狸", "猫\n犬"),
        ("狐<div role=main><div role=navigation><div>狐</div>狸</div>猫</div>", "猫"),
        (
            "<div id=footer>狐</div><table class='a navheader'><tr><td>狸</table><article><header>猫",
            "猫",
        ),
        ("<nav>狐<main>猫", "猫"),
        ("<main></main><nav>狐</nav>猫", "猫"),
        ("<nav>猫</nav>", "猫"),
    ] {
        assert_eq!(read(&options(), "a.html", page), [format!("a.html||{expected}")], "{page}");
    }
}

#[test]
fn only_a_real_declaration_names_the_charset() {
    for decoy in [
        "<script>a = '<meta charset=\"iso-8859-1\">'</script>",
        "<script src=a charset=iso-8859-1></script>",
        "<!-- <meta charset=iso-8859-1> -->",
        "<link href='a?charset=windows-1252&encoding=latin1'>",
        "<meta name=a content='charset=iso-8859-1'>",
    ] {
        for own in ["", "<meta http-equiv=Content-Type content='text/html; charset = Shift_JIS'>"] {
            let page = SHIFT_JIS.encode(&format!("{decoy}{own}<p>空港に着いた")).0.into_owned();
            assert_eq!(read(&options(), "a.html", page), ["a.html||空港に着いた"], "{decoy}");
        }
    }
    let late = format!("<html><!-- {} --><meta charset=euc-kr>공항", "a".repeat(9000));
    assert_eq!(read(&options(), "page", EUC_KR.encode(&late).0), ["page||공항"]);
    let declared = WINDOWS_1252.encode("<?xml version='1.0' encoding='latin1'?><p>café").0;
    assert_eq!(read(&options(), "a.xhtml", declared), ["a.xhtml||café"]);
    assert_eq!(read(&options(), "a.html", "<meta charset=utf-16>猫"), ["a.html||猫"]);
}

#[test]
fn cdata_is_text_in_xhtml() {
    let page = "<script>//<![CDATA[\n狐 //]]></script><p>猫<![CDATA[ a<b> &amp; 犬]]></p>";
    assert_eq!(read(&options(), "a.xhtml", page), ["a.xhtml||猫 a<b> &amp; 犬"]);
    let declared = format!("<?xml version='1.0'?><html>{page}");
    assert_eq!(read(&options(), "a", declared), ["a||猫 a<b> &amp; 犬"]);
    assert_eq!(read(&options(), "a.html", "猫<![CDATA[狐]]>"), ["a.html||猫"]);
}

#[test]
fn sections_have_the_ids_of_the_page() {
    let page = "<title>頁</title>前<h1 id=a>一<a href=#a>¶</a></h1><img alt=絵><section id=b><span id=old></span>\
        <h2>二</h2>猫</section><h2><a name=c></a>C#</h2><a name=d></a><h3><a href=#d>四</a></h3><h2>No Id</h2>";
    let expected = [
        "a.html|頁|前",
        "a.html#a|頁 > 一|一\n絵",
        "a.html#b|頁 > 二|二\n猫",
        "a.html#c|頁 > C#|C#",
        "a.html#d|頁 > 四|四",
        "a.html#no-id|頁 > No Id|No Id",
    ];
    assert_eq!(read(&options().sections(true), "a.html", page), expected);
}
