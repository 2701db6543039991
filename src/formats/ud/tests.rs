use super::to_conllu;
use crate::base::sentence::Token;
use crate::base::tree::Tree;
use crate::formats::examples::passive;

fn columns(tree: &Tree, chosen: &[usize]) -> String {
    let conllu = to_conllu(tree, &[]);
    let rows = conllu.lines().map(|line| line.split('\t').collect::<Vec<_>>()).filter(|row| row.len() == 10);
    rows.map(|row| chosen.iter().map(|&column| row[column]).collect::<Vec<_>>().join(":"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// `head:relation` for each word.
fn attachments(tree: &Tree) -> String {
    columns(tree, &[6, 7])
}

fn enhanced(tree: &Tree) -> String {
    columns(tree, &[8])
}

#[test]
fn a_passive_is_written_with_features_and_spacing() {
    let token = |offsets| Token { offsets: Some(offsets), ..Token::default() };
    let tokens = [0..3, 4..10, 11..16, 17..21, 22..26, 27..36, 36..37].map(token);
    let expected = "# sent_id = 1
# text = Het huisje wordt door Anna opgeknapt.
1\tHet\thet\tDET\tLID|bep|stan|evon\tDefinite=Def\t2\tdet\t2:det\tTokenRange=0:3
2\thuisje\thuis\tNOUN\tN|soort|ev|dim|onz|stan\tGender=Neut|Number=Sing\t6\tnsubj:pass\t6:nsubj:pass\tTokenRange=4:10
3\twordt\tworden\tAUX\tWW|pv|tgw|met-t\tNumber=Sing|Tense=Pres|VerbForm=Fin\t6\taux:pass\t6:aux:pass\tTokenRange=11:16
4\tdoor\tdoor\tADP\tVZ|init\t_\t5\tcase\t5:case\tTokenRange=17:21
5\tAnna\tAnna\tPROPN\tN|eigen|ev|basis|zijd|stan\tGender=Com|Number=Sing\t6\tobl:agent\t6:obl:agent\tTokenRange=22:26
6\topgeknapt\top_knappen\tVERB\tWW|vd|vrij|zonder\tVerbForm=Part\t0\troot\t0:root\tSpaceAfter=No|TokenRange=27:36
7\t.\t.\tPUNCT\tLET\t_\t6\tpunct\t6:punct\tTokenRange=36:37

";
    assert_eq!(to_conllu(&passive(), &tokens), expected);
}

#[test]
fn a_relative_pronoun_takes_the_role_of_its_gap_and_commas_hang_from_the_clause() {
    let tree = Tree::from_brackets(
        "(top (--/smain (su/np (hd 0=Soep soep N(soort)) (mod/rel (rhd#1 2=die die VNW(betr,pron))
         (body/ssub (obj1#1) (su 3=ik ik VNW(pers,pron)) (hd 4=kook koken WW(pv))))) (hd 6=is zijn WW(pv))
         (predc 7=heet heet ADJ(vrij))) (-- 1=, , LET()) (-- 5=, , LET()))",
    );
    assert_eq!(attachments(&tree), "8:nsubj 5:punct 5:obj 5:nsubj 1:acl:relcl 1:punct 8:cop 0:root");
    assert!(enhanced(&tree).starts_with("5:obj|8:nsubj 5:punct 1:ref 5:nsubj 1:acl:relcl"));
}

#[test]
fn the_remnants_of_a_gapped_verb_are_orphans() {
    let tree = Tree::from_brackets(
        "(top (--/conj (cnj/smain (su Jan Jan N(eigen)) (hd#1 eet eten WW(pv)) (obj1 vis vis N(soort)))
         (crd en en VG(neven)) (cnj/smain (hd#1) (su Els Els N(eigen)) (obj1 kaas kaas N(soort)))))",
    );
    assert_eq!(attachments(&tree), "2:nsubj 0:root 2:obj 5:cc 2:conj 5:orphan");
}

#[test]
fn a_controlled_infinitive_is_an_open_complement() {
    let tree = Tree::from_brackets(
        "(top (--/smain (su#1 Zij zij VNW(pers,pron)) (hd hoopt hopen WW(pv)) (vc/ti (cmp te te VZ(init))
         (body/inf (su#1) (hd winnen winnen WW(inf))))))",
    );
    assert_eq!(attachments(&tree), "2:nsubj 0:root 4:mark 2:xcomp");
    assert_eq!(enhanced(&tree), "2:nsubj|4:nsubj:xsubj 0:root 4:mark 2:xcomp");
}

#[test]
fn conjuncts_share_their_subject_and_their_head_and_name_their_markers() {
    let tree = Tree::from_brackets(
        "(top (--/conj (cnj/smain (su#1 Zij zij VNW(pers,pron)) (hd zingt zingen WW(pv))) (crd en en VG(neven))
         (cnj/smain (su#1) (hd danst dansen WW(pv)) (mod/pp (hd met met VZ(init))
         (obj1/conj (cnj Jan Jan N(eigen)) (crd of of VG(neven)) (cnj Els Els N(eigen)))))))",
    );
    assert_eq!(
        enhanced(&tree),
        "2:nsubj|4:nsubj 0:root 4:cc 2:conj:en 6:case 4:obl:met 8:cc 4:obl:met|6:conj:of"
    );
}

#[test]
fn metadata_become_comments_and_control_characters_go() {
    let mut tree = Tree::from_brackets("(top (-- a\u{7}b))");
    tree.metadata.push(crate::base::metadata::Meta {
        kind: "text".into(),
        name: "de bron".into(),
        value: "x\ny".into(),
    });
    assert!(to_conllu(&tree, &[]).contains("# text = a_b\n# meta_de_bron = x y\n1\ta_b\t"));
}

#[test]
fn names_are_flat_and_brackets_hang_from_what_they_enclose() {
    let tree = Tree::from_brackets(
        "(top (--/np (hd/mwu (mwp 0=Ada Ada SPEC(deeleigen)) (mwp 1=Smit Smit SPEC(deeleigen)))
         (app 3=arts arts N(soort))) (-- 2=-LRB- -LRB- LET()) (-- 4=-RRB- -RRB- LET()))",
    );
    assert_eq!(attachments(&tree), "0:root 1:flat 4:punct 1:appos 4:punct");
}

#[test]
fn trees_without_structure_still_have_one_root() {
    assert_eq!(attachments(&Tree::from_brackets("(top (-- a) (-- b))")), "0:root 1:parataxis");
    assert_eq!(attachments(&Tree::from_brackets("(top (-- ! ! LET()) (-- ? ? LET()))")), "0:root 1:punct");
    assert_eq!(to_conllu(&Tree::default(), &[]), "");
}
