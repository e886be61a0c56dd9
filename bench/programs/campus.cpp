// Universities in the shape of the Lehigh University Benchmark (Guo, Pan and Heflin, 2005), after
// an ontology with its kinds of axioms: hierarchies, domains and ranges, inverse and transitive
// properties, and classes defined as intersections with existential restrictions.
//
//   campus nt STATEMENTS > FILE    prints on stderr how many it wrote, with any repeats

#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "bench/programs/random.h"

namespace ingot::bench {
namespace {

using Words = std::initializer_list<std::string_view>;

std::string Iri(std::string_view space, std::string_view name) {
  return std::string("<").append(space).append(name).append(">");
}
std::string Rdf(std::string_view name) {
  return Iri("http://www.w3.org/1999/02/22-rdf-syntax-ns#", name);
}
std::string Rdfs(std::string_view name) {
  return Iri("http://www.w3.org/2000/01/rdf-schema#", name);
}
std::string Owl(std::string_view name) { return Iri("http://www.w3.org/2002/07/owl#", name); }
std::string Own(std::string_view name) {
  return Iri("http://campus.example.org/onto/campus.owl#", name);
}
std::string Text(const std::string& text) { return '"' + text + '"'; }
std::string Numbered(std::string_view name, uint64_t number) {
  return std::string(name) + std::to_string(number);
}

class Campus {
 public:
  uint64_t Write(uint64_t statements) {
    Classes();
    Properties();
    for (uint64_t number = 0; written_ < statements; ++number) {
      const std::string university = University(number);
      Introduce(university, "University", number);
      for (uint64_t i = 0, count = Between(15, 25); i < count && written_ < statements; ++i) {
        host_ = Numbered("department", i) + Numbered(".university", number) + ".example.org";
        Introduce(Here(), "Department", i);
        Link(Here(), "partOf", university);
        Department();
      }
    }
    return written_;
  }

 private:
  void Emit(const std::string& subject, const std::string& predicate, const std::string& object) {
    line_.assign(subject).append(" ").append(predicate).append(" ").append(object).append(" .\n");
    if (std::fwrite(line_.data(), 1, line_.size(), stdout) != line_.size()) std::exit(1);
    ++written_;
  }
  void Link(const std::string& subject, std::string_view property, const std::string& object) {
    Emit(subject, Own(property), object);
  }
  void Introduce(const std::string& subject, std::string_view kind, uint64_t number) {
    Emit(subject, type_, Own(kind));
    Link(subject, "name", Text(Numbered(kind, number)));
  }
  uint64_t Between(uint64_t least, uint64_t most) {
    return least + random_.Below(most - least + 1);
  }
  std::string NewNode() { return Numbered("_:n", nodes_++); }
  static std::string University(uint64_t number) {
    return Iri("http://www.", Numbered("university", number) + ".example.org");
  }
  std::string Here(const std::string& path = "") const { return Iri("http://www.", host_ + path); }
  std::string Here(std::string_view kind, uint64_t number) const {
    return Here("/" + Numbered(kind, number));
  }

  void Below(std::string_view parent, Words children) {
    for (const std::string_view child : children) {
      Emit(Own(child), type_, Owl("Class"));
      if (!parent.empty()) Emit(Own(child), Rdfs("subClassOf"), Own(parent));
    }
  }

  std::string Some(std::string_view property, std::string_view kind) {
    std::string restriction = NewNode();
    Emit(restriction, type_, Owl("Restriction"));
    Emit(restriction, Owl("onProperty"), Own(property));
    Emit(restriction, Owl("someValuesFrom"), Own(kind));
    return restriction;
  }

  void PersonWho(std::string_view name, std::string_view property, std::string_view kind) {
    const std::string first = NewNode();
    const std::string second = NewNode();
    Emit(Own(name), Owl("intersectionOf"), first);
    Emit(first, Rdf("first"), Own("Person"));
    Emit(first, Rdf("rest"), second);
    Emit(second, Rdf("first"), Some(property, kind));
    Emit(second, Rdf("rest"), Rdf("nil"));
  }

  void Classes() {
    Below("", {"Person", "Organisation", "Work", "Paper", "Employee", "Student", "Tutor"});
    Below("Organisation", {"University", "School", "Department", "Programme", "Laboratory"});
    Below("Work", {"Course", "Project"});
    Below("Course", {"Seminar"});
    Below("Paper", {"Article", "Book", "Thesis", "Preprint"});
    Below("Article", {"JournalArticle", "ConferencePaper", "Report"});
    Below("Employee", {"Teacher", "Clerk", "Technician"});
    Below("Teacher", {"Professor", "Lecturer", "Fellow"});
    Below("Professor",
          {"FullProfessor", "AssociateProfessor", "AssistantProfessor", "Head", "Dean"});
    Below("Student", {"Undergraduate"});
    Below("Person", {"Graduate", "Researcher", "Director"});
    Emit(Own("Graduate"), Rdfs("subClassOf"), Some("takes", "Seminar"));
    Emit(Own("Researcher"), Rdfs("subClassOf"), Some("worksFor", "Laboratory"));
    PersonWho("Employee", "worksFor", "Organisation");
    PersonWho("Student", "takes", "Course");
    PersonWho("Tutor", "tutors", "Course");
    PersonWho("Head", "heads", "Department");
    PersonWho("Dean", "heads", "School");
    PersonWho("Director", "heads", "Programme");
  }

  void Property(std::string_view name, std::string_view domain, std::string_view range,
                std::string_view parent = "") {
    Emit(Own(name), type_, Owl("ObjectProperty"));
    if (!domain.empty()) Emit(Own(name), Rdfs("domain"), Own(domain));
    if (!range.empty()) Emit(Own(name), Rdfs("range"), Own(range));
    if (!parent.empty()) Emit(Own(name), Rdfs("subPropertyOf"), Own(parent));
  }

  void Properties() {
    Property("advisor", "Person", "Professor");
    Property("degreeFrom", "Person", "University");
    for (const char* degree : kDegrees) Property(degree, "Person", "University", "degreeFrom");
    Property("alumnus", "University", "Person");
    Property("member", "Organisation", "Person");
    Property("memberOf", "", "");
    Property("worksFor", "", "", "memberOf");
    Property("heads", "", "", "worksFor");
    Property("author", "Paper", "Person");
    Property("partOf", "Organisation", "Organisation");
    Property("takes", "", "");
    Property("teaches", "Teacher", "Course");
    Property("tutors", "Tutor", "Course");
    Emit(Own("alumnus"), Owl("inverseOf"), Own("degreeFrom"));
    Emit(Own("memberOf"), Owl("inverseOf"), Own("member"));
    Emit(Own("partOf"), type_, Owl("TransitiveProperty"));
    for (const char* name : {"name", "interest", "email", "phone"})
      Emit(Own(name), type_, Owl("DatatypeProperty"));
    for (const char* name : {"email", "phone"}) Emit(Own(name), Rdfs("domain"), Own("Person"));
  }

  std::string Person(std::string_view kind, uint64_t number, std::string_view tie, size_t degrees) {
    std::string person = Here(kind, number);
    Introduce(person, kind, number);
    Link(person, tie, Here());
    Link(person, "email", Text(Numbered(kind, number) + "@" + host_));
    Link(person, "phone", Text("555-0100"));
    for (size_t i = 0; i < degrees; ++i) Link(person, kDegrees[i], University(random_.Below(1000)));
    return person;
  }

  void Teach(const std::string& teacher, std::string_view kind, uint64_t& count) {
    for (uint64_t left = Between(1, 2); left > 0; --left, ++count) {
      Introduce(Here(kind, count), kind, count);
      Link(teacher, "teaches", Here(kind, count));
    }
  }

  void Teachers(std::string_view kind, uint64_t count, uint64_t least_papers,
                uint64_t most_papers) {
    for (uint64_t i = 0; i < count; ++i, ++teachers_) {
      const std::string teacher = Person(kind, i, "worksFor", 3);
      Teach(teacher, "Course", courses_);
      Teach(teacher, "Seminar", seminars_);
      for (uint64_t n = Between(least_papers, most_papers); n > 0; --n) {
        papers_.push_back(Here("/" + Numbered(kind, i) + Numbered("/Paper", n)));
        Introduce(papers_.back(), "Paper", n);
        Link(papers_.back(), "author", teacher);
      }
      if (kind == "Lecturer") continue;
      Link(teacher, "interest", Text(Numbered("Topic", random_.Below(30))));
      professors_.push_back(teacher);
    }
  }

  void Take(const std::string& student, std::string_view kind, uint64_t offered, uint64_t count) {
    for (uint64_t course = random_.Below(offered); count > 0; --count, course += Between(1, 7)) {
      Link(student, "takes", Here(kind, course % offered));
    }
  }

  void Department() {
    teachers_ = courses_ = seminars_ = 0;
    professors_.clear();
    papers_.clear();
    Teachers("FullProfessor", Between(7, 10), 15, 20);
    Teachers("AssociateProfessor", Between(10, 14), 10, 18);
    Teachers("AssistantProfessor", Between(8, 11), 5, 10);
    Teachers("Lecturer", Between(5, 7), 0, 5);
    Link(professors_[0], "heads", Here());
    for (uint64_t i = Between(10, 20); i > 0; --i) {
      Emit(Here("Laboratory", i), type_, Own("Laboratory"));
      Link(Here("Laboratory", i), "partOf", Here());
    }
    const auto any = [&](const std::vector<std::string>& all) {
      return all[random_.Below(all.size())];
    };
    for (uint64_t i = teachers_ * Between(8, 14); i > 0; --i) {
      const std::string student = Person("Undergraduate", i, "memberOf", 0);
      Take(student, "Course", courses_, Between(2, 4));
      if (random_.Percent(20)) Link(student, "advisor", any(professors_));
    }
    for (uint64_t i = teachers_ * Between(3, 4); i > 0; --i) {
      const std::string student = Person("Graduate", i, "memberOf", 1);
      Take(student, "Seminar", seminars_, Between(1, 3));
      Link(student, "advisor", any(professors_));
      for (uint64_t n = Between(0, 5); n > 0; --n) Link(any(papers_), "author", student);
      if (random_.Percent(22)) {
        Emit(student, type_, Own("Tutor"));
        Link(student, "tutors", Here("Course", random_.Below(courses_)));
      } else if (random_.Percent(37)) {
        Emit(student, type_, Own("Researcher"));
      }
    }
  }

  static constexpr const char* kDegrees[] = {"bachelorFrom", "masterFrom", "doctorFrom"};

  const std::string type_ = Rdf("type");
  Random random_;
  std::string line_;
  uint64_t written_ = 0;
  uint64_t nodes_ = 0;

  // These members describe the department that is being written.
  std::string host_;
  uint64_t teachers_ = 0;
  uint64_t courses_ = 0;
  uint64_t seminars_ = 0;
  std::vector<std::string> professors_;
  std::vector<std::string> papers_;
};

}  // namespace
}  // namespace ingot::bench

int main(int count, char** words) {
  if (count != 3 || std::string_view(words[1]) != "nt") {
    std::fputs("usage: campus nt STATEMENTS > FILE\n", stderr);
    return 2;
  }
  std::setvbuf(stdout, nullptr, _IOFBF, 1 << 20);
  const uint64_t written = ingot::bench::Campus().Write(std::strtoull(words[2], nullptr, 10));
  std::fprintf(stderr, "%llu\n", static_cast<unsigned long long>(written));
  return std::fflush(stdout) == 0 ? 0 : 1;
}
