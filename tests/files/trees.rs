use std::os::unix::fs::symlink;

use tantivy_linky::files::Files;

use super::Site;

#[test]
fn folders_that_link_to_each_other_give_each_file_once() {
    let mut site = Site::with(&[("../outside/b.txt", "猫")]);
    for i in 0..7 {
        site.write(&format!("p{i}/a.txt"), "猫");
        (0..7)
            .for_each(|j| symlink(format!("../p{j}"), site.at(&format!("p{i}/0see{j}"))).unwrap());
        symlink("../../outside", site.at(&format!("p{i}/out"))).unwrap();
    }
    let expected = "p0/a.txt p0/out/b.txt p1/a.txt p2/a.txt p3/a.txt p4/a.txt p5/a.txt p6/a.txt";
    site.add(|files| files);
    assert_eq!(site.ids("猫"), expected);
    site.add(|files| files.exclude("*.png").sync(true));
    assert_eq!(site.ids("猫"), expected);
}

#[test]
fn sync_deletes_a_file_s_second_path() {
    let mut site = Site::with(&[("v2/a.txt", "猫")]);
    symlink("v2", site.at("latest")).unwrap();
    site.add(|files| files.include("latest/**"));
    assert_eq!(site.ids("猫"), "latest/a.txt");
    assert_eq!(site.add(|files| files.sync(true)).warnings, [""; 0]);
    assert_eq!(site.ids("猫"), "v2/a.txt");
}

#[test]
fn globs_match_names_at_any_depth_and_paths_from_the_folder() {
    let names = ["a.md", "b.txt", "c.log", "api/d.md", "api/old/e.md", "api/f.png", "old/g.md"];
    let site = Site::with(&names.map(|name| (name, "猫")));
    let whole = format!("{}/*.md", site.at("api").display());
    for (include, exclude, expected) in [
        ("*.md", "", "a d e g"),
        ("*.{txt,log}", "", "b c"),
        ("api", "", "d e"),
        ("api/**", "", "d e"),
        ("./api/*.md", "", "d"),
        (&whole, "", "d"),
        ("", "old", "a d b"),
        ("", "old/", "a d b"),
        ("", "/old", "a d e b"),
        ("", "**/old/**", "a d b"),
        ("*.md", "api/*", "a g"),
        ("", "docs", "a d e b g"),
    ] {
        let mut files = Files::new([site.at("")]);
        files = include.split_terminator(' ').fold(files, Files::include);
        files = exclude.split_terminator(' ').fold(files, Files::exclude);
        let mut found = Vec::new();
        let stem = |id: &str| id.rsplit(['/', '.']).nth(1).unwrap().to_owned();
        let take = |it: tantivy_linky::Document| {
            found.push(stem(&it.id));
            Ok(())
        };
        files.read(take).unwrap();
        assert_eq!(found.join(" "), expected, "{include} {exclude}");
    }
    let error = Files::new([site.at("")]).include("[a").read(|_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("`[a` is no glob"), "{error}");
}

#[test]
fn sync_deletes_what_is_excluded_and_keeps_what_is_only_not_included() {
    let mut site = Site::with(&["a.md", "b.txt", "drafts/c.md"].map(|name| (name, "猫")));
    site.add(|files| files);
    site.add(|files| files.include("*.md").exclude("drafts").sync(true));
    assert_eq!(site.ids("猫"), "a.md b.txt");
}
