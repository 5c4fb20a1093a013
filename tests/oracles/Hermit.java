import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser;

/**
 * Reads lines of a command letter and an ontology in functional syntax, and answers each with a line.
 * "c" asks for consistency. "l" also lists the facts that HermiT finds, and "f" those whose negation is inconsistent,
 * which is slower and more reliable. A lone "?" means that HermiT failed or ran out of time.
 */
public class Hermit {
    static final String TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        PrintStream output = new PrintStream(System.out, true, "UTF-8");
        System.setOut(System.err);
        for (String line; (line = input.readLine()) != null;) {
            try {
                output.println(answer(line.charAt(0), line.substring(1)));
            } catch (Exception | StackOverflowError | OutOfMemoryError failure) {
                output.println("?");
            }
        }
    }

    static String answer(char command, String text) throws Exception {
        OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
        OWLOntology ontology = manager.createOntology();
        new OWLFunctionalSyntaxOWLParser().parse(new StringDocumentSource(text), ontology);
        if (command == 'l') return list(ontology);
        if (!isConsistent(ontology)) return "inconsistent";
        StringBuilder answer = new StringBuilder("consistent");
        if (command == 'c') return answer.toString();
        OWLDataFactory factory = manager.getOWLDataFactory();
        for (OWLNamedIndividual subject : ontology.getIndividualsInSignature()) {
            for (OWLClass type : ontology.getClassesInSignature()) {
                if (!type.isBuiltIn() && refutes(ontology, factory.getOWLClassAssertionAxiom(type.getObjectComplementOf(), subject)))
                    answer.append("\t" + subject + " " + TYPE + " " + type);
            }
            for (OWLObjectProperty property : ontology.getObjectPropertiesInSignature()) {
                for (OWLNamedIndividual object : ontology.getIndividualsInSignature()) {
                    // HermiT follows chains under a universal restriction, though not under a negative assertion.
                    OWLClass mark = factory.getOWLClass(IRI.create("urn:mark"));
                    OWLClassExpression avoids = factory.getOWLObjectAllValuesFrom(property, mark.getObjectComplementOf());
                    if (refutes(ontology, factory.getOWLClassAssertionAxiom(mark, object), factory.getOWLClassAssertionAxiom(avoids, subject)))
                        answer.append("\t" + subject + " " + property + " " + object);
                }
            }
        }
        return answer.toString();
    }

    static String list(OWLOntology ontology) {
        Reasoner reasoner = reasonerFor(ontology);
        if (!reasoner.isConsistent()) return "inconsistent";
        StringBuilder answer = new StringBuilder("consistent");
        for (OWLNamedIndividual subject : ontology.getIndividualsInSignature()) {
            for (OWLClass type : reasoner.getTypes(subject, false).getFlattened())
                if (!type.isBuiltIn()) answer.append("\t" + subject + " " + TYPE + " " + type);
            for (OWLObjectProperty property : ontology.getObjectPropertiesInSignature())
                for (OWLNamedIndividual object : reasoner.getObjectPropertyValues(subject, property).getFlattened())
                    answer.append("\t" + subject + " " + property + " " + object);
        }
        reasoner.dispose();
        return answer.toString();
    }

    static Reasoner reasonerFor(OWLOntology ontology) {
        Configuration configuration = new Configuration();
        configuration.individualTaskTimeout = 3000;
        return new Reasoner(configuration, ontology);
    }

    static boolean refutes(OWLOntology ontology, OWLAxiom... extra) {
        OWLOntologyManager manager = ontology.getOWLOntologyManager();
        Set<OWLAxiom> added = new HashSet<>(Arrays.asList(extra));
        added.removeAll(ontology.getAxioms());
        manager.addAxioms(ontology, added);
        boolean consistent = isConsistent(ontology);
        manager.removeAxioms(ontology, added);
        return !consistent;
    }

    static boolean isConsistent(OWLOntology ontology) {
        Reasoner reasoner = reasonerFor(ontology);
        try {
            return reasoner.isConsistent();
        } finally {
            reasoner.dispose();
        }
    }
}
