import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.analysis.ja.JapaneseTokenizer;

/** For each line of standard input, tokenizes the lines of a file and prints the number of tokens. */
public class Kuromoji {
    public static void main(String[] args) throws Exception {
        List<String> texts = Files.readAllLines(Path.of(args[0]));
        var tokenizer = new JapaneseTokenizer(null, true, JapaneseTokenizer.Mode.SEARCH);
        var requests = new BufferedReader(new InputStreamReader(System.in));
        while (requests.readLine() != null) {
            long count = 0;
            for (String text : texts) {
                tokenizer.setReader(new StringReader(text));
                tokenizer.reset();
                while (tokenizer.incrementToken()) {
                    count++;
                }
                tokenizer.end();
                tokenizer.close();
            }
            System.out.println(count);
        }
    }
}
