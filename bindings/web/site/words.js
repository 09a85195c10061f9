// All that the page says, in English and then in Japanese.
"use strict";

const LANGUAGES = ["en", "ja"];

const WORDS = {
  otherLanguage: ["日本語", "English"],
  tagline: [
    "Japanese search for tantivy. See how a text becomes tokens, and try the search that they give.",
    "tantivy のための日本語検索。文がどんなトークンになるかを見て、検索も試せます。",
  ],
  privacy: [
    "It all runs in your browser, and what you type stays there.",
    "すべてブラウザの中で動き、入力した文章はどこにも送られません。",
  ],
  licences: ["Sources and licences of the data", "データの出典とライセンス"],
  loading: ["Loading the lexicon and the models", "辞書とモデルを読み込んでいます"],
  loadFailed: [
    "The data could not be loaded. Reload the page to try again. ({0})",
    "データを読み込めませんでした。ページを再読み込みしてください。（{0}）",
  ],

  text: ["Text", "テキスト"],
  textHint: ["Type or paste Japanese", "日本語を入力するか、貼り付けてください"],
  edition: ["Edition of the analysis", "解析のエディション"],
  edition1: ["Edition 1", "エディション 1"],
  edition2: ["Edition 2", "エディション 2"],
  edition3: ["Edition 3", "エディション 3"],
  link: ["Link to this", "この例へのリンク"],
  clipped: [
    "Only the first 1,000 characters are shown. The search takes texts of any length.",
    "表示するのは先頭の 1,000 文字です。検索にはもっと長い文書も使えます。",
  ],

  tokens: ["Stacked tokens", "重なるトークン"],
  counts: ["{0} morphemes + {1} stacked", "形態素 {0} ＋ 重なるトークン {1}"],
  tokensNote: [
    "Each box is a term in the index. The morphemes decide what matches, and the stacked tokens lift an exact phrase.",
    "箱の一つ一つが索引語です。ヒットするかどうかは形態素で決まり、重なるトークンが一致すると順位が上がります。",
  ],
  morpheme: ["Morpheme", "形態素"],
  linky: ["Compound or part", "複合語・語の一部"],
  locution: ["Fixed expression", "慣用表現"],
  name: ["Name", "固有名"],
  namelike: ["Possible name", "固有名の候補"],
  alternative: ["Another possible word", "別の区切りの候補"],
  written: ["As written", "元の表記"],

  picture: ["Why it is cut there", "そこで区切る理由"],
  rows: ["What the rows mean", "各行の意味"],
  boundaryRow: ["The chance that a word ends here", "ここで語が終わる確率"],
  linkRow: [
    "How strongly the two sides hold together, in bits. Red ones are valleys, too weak to link",
    "前後の結び付きの強さ（ビット）。赤い棒は、つなげるには弱い「谷」",
  ],
  unknownRow: ["A candidate for a word that the lexicon lacks", "辞書にない語の候補とその確率"],
  morphemeRow: ["A word, as it is indexed", "索引に入る形にした語"],
  partRow: ["A word inside another", "語の中に含まれる語"],
  linkyRow: [
    "Words that hold together, by their score or by a learned table",
    "スコアや学習済みの表によって、ひとまとまりとされた語の列",
  ],
  orRow: ["A word that the same characters may also be", "同じ文字列の、別の区切り方や読み方"],
  writtenRow: ["The kanji or the sign that a term leaves out", "正規化で失われる漢字や符号"],
  locutionRow: ["A fixed expression, in any inflection", "活用や表記を問わない慣用表現"],
  nameRow: [
    "A name, or words that would be one on their own",
    "固有名、または単独なら固有名になる語の列",
  ],

  morphemes: ["Morphemes", "形態素"],
  surface: ["Written", "表層形"],
  reading: ["Reading", "読み"],
  normalizedForm: ["Normalised", "正規化形"],
  dictionaryForm: ["Dictionary form", "辞書形"],
  partOfSpeech: ["Part of speech", "品詞"],
  unknown: ["not in the lexicon", "未知語"],

  search: ["Search", "検索"],
  queryHint: ["Words, a sentence, kana or romaji", "語句、文、かな、ローマ字"],
  found: ["{0} of {1} documents match", "{1} 件中 {0} 件が一致"],
  best: ["; here are the best {0}", "（上位 {0} 件を表示）"],
  score: ["Score", "スコア"],
  didYouMean: ["Did you mean", "もしかして"],
  completions: ["Completions", "入力候補"],
  absent: ["No document has: {0}", "どの文書にもない語：{0}"],
  ownDocuments: ["See the documents, or paste your own", "文書を見る・自分の文書を貼り付ける"],
  documentsNote: ["Each line is a document.", "1 行が 1 件の文書になります。"],
  restore: ["Restore the samples", "サンプルに戻す"],

  names: ["Names", "固有名"],
  idioms: ["Idioms", "慣用句"],
  spellings: ["Spellings", "表記ゆれ"],
  wrapped: ["Wrapped lines", "行の折り返し"],
  newWords: ["New words", "新語"],
  typo: ["A typo", "誤変換"],
  notTokyo: ["京都, not 東京都", "京都 ≠ 東京都"],
  romaji: ["Romaji", "ローマ字"],
  inflected: ["Inflected", "活用"],
  question: ["A question", "質問文"],
  excluding: ["Excluding", "除外"],
};

// The first is what the page starts with.
const TEXT_EXAMPLES = {
  names: "山田太郎さんは関西国際空港で手を貸した。",
  idioms: "腹を立てていた客も、ようやく胸をなでおろした。",
  spellings: "ｺｰﾋｰとすしを１，２００円でたべた。",
  wrapped: "来年度の予\n算案は、再生可能エネ\nルギーを重視する。",
  newWords: "ズンドコベロンチョの新作をググってみた。",
};

const QUERY_EXAMPLES = {
  typo: "地球温段化",
  notTokyo: "京都",
  romaji: "kuukou",
  inflected: "手を貸す",
  spellings: "バイオリン",
  question: "空港から都心までどのくらいかかりますか",
  excluding: "空港 -成田",
};

// UniDic's parts of speech, by their first levels.
const PARTS_OF_SPEECH = {
  "名詞-固有名詞": "proper noun",
  "名詞-数詞": "number",
  名詞: "noun",
  代名詞: "pronoun",
  動詞: "verb",
  形容詞: "adjective",
  形状詞: "na-adjective",
  連体詞: "adnominal",
  副詞: "adverb",
  接続詞: "conjunction",
  感動詞: "interjection",
  助詞: "particle",
  助動詞: "auxiliary",
  接頭辞: "prefix",
  接尾辞: "suffix",
  記号: "symbol",
  補助記号: "punctuation",
};

const isJapanese = () => document.documentElement.lang === "ja";

/** The words for `key`, with the values in place of `{0}` and `{1}`. */
function say(key, ...values) {
  return WORDS[key][Number(isJapanese())].replace(/\{(\d)\}/g, (_, i) => values[i]);
}
