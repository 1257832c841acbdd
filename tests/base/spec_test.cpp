#include "base/spec.hpp"

#include <gtest/gtest.h>

#include "pool/catalog.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

std::string refusal_of(const std::string& spec) {
  return message_of<InputError>([&] { choose_policy(spec); });
}

TEST(Specs, FillInDefaultsInDeclaredOrder) {
  const PolicyChoice choice = choose_policy(" LRU-K:CRP = 1.1k ");
  EXPECT_EQ(choice.spec, "lru-k:crp = 1.1k");
  EXPECT_EQ(choice.arguments.values(),
            (Arguments::Values{{"k", 2}, {"crp", 1100}, {"retain", kAll}}));
  EXPECT_EQ(choose_policy("lru-k:retain=ALL").arguments.integer("retain"), kNever);
  EXPECT_THROW(static_cast<void>(choice.arguments.real("undeclared")), PolicyError);
}

TEST(Specs, BadOnesNameThePlaceAndTheCause) {
  const std::string bad_k = "k must be a whole number from 1 to 256, not ";
  const std::map<std::string, std::string> causes{
      {"lru-k:k=0", bad_k + "'0'"},
      {"lru-k:k=257", bad_k + "'257'"},
      {"lru-k:k=2.5", bad_k + "'2.5'"},
      {"lru-k:k=all", bad_k + "'all'"},
      {"lru-k:k=nan", bad_k + "'nan'"},
      {"lru-k:k=", bad_k + "''"},
      {"lru-k:retain=1e16", "retain must be a whole number from 0, or all, not '1e16'"},
      {"2q:kin=1.5", "kin must be a number from 0 to 1, not '1.5'"},
      {"lru-k:k", "expected key=value, not 'k'"},
      {"lru-k:", "expected key=value, not ''"},
      {"lru-k:k=1=2", "expected key=value, not 'k=1=2'"},
      {"lru-k:k=2:k=3", "k is given twice"},
      {"lru-k:cpr=2", "unknown parameter 'cpr'; did you mean 'crp'?"},
      {"lru:k=2", "unknown parameter 'k'; there are none"},
      {"clock:initial=2", "initial must not exceed max"},
      {"clock-pro:cold-min=0.5:cold-max=0.4", "cold-min must not exceed cold-max"}};
  for (const auto& [spec, cause] : causes) {
    EXPECT_EQ(refusal_of(spec), join({in_quotes(spec), cause}, ": "));
  }
}

TEST(Specs, AMistypedNameGetsASuggestion) {
  EXPECT_EQ(refusal_of("lur"), "unknown policy 'lur'; did you mean 'lru'?");
  EXPECT_EQ(refusal_of("love_hate"), "unknown policy 'love_hate'; did you mean 'love-hate'?");
  EXPECT_TRUE(refusal_of("\x1b[2Jzzzz").starts_with("unknown policy '\\x1b[2jzzzz'; choose from "));
}

TEST(Specs, ASweepIsEveryCombinationInOrder) {
  EXPECT_EQ(expand_sweep("LRU"), Words{"lru"});
  EXPECT_EQ(expand_sweep("a:x=1/2:y=3/4"),
            (Words{"a:x=1:y=3", "a:x=1:y=4", "a:x=2:y=3", "a:x=2:y=4"}));
  std::string huge = "a";
  for (int key = 0; key < 14; ++key) huge += ":x=1/2";
  EXPECT_THROW(expand_sweep(huge), InputError);
}

TEST(Specs, SharesRoundDownAsInDecimal) {
  for (std::uint64_t percent = 0; percent <= 100; ++percent) {
    const Arguments arguments({{"share", static_cast<double>(percent) / 100}});
    for (const std::uint64_t whole : {1U, 7U, 99U, 100U, 300U, 1000U, kMaxFrames}) {
      ASSERT_EQ(arguments.share("share", whole), percent * whole / 100) << percent << "%";
    }
  }
}

TEST(Quantities, TakeDecimalSuffixesAndNothingElse) {
  const std::map<std::string, double> good{{"0", 0},    {"64k", 64'000}, {"1.5M", 1'500'000},
                                           {"2G", 2e9}, {"1e3", 1000},   {" .5 ", 0.5}};
  for (const auto& [text, value] : good) EXPECT_EQ(parse_quantity(text), value) << text;
  for (const char* text : {"", "k", "1kk", "1 k", "1,000", "0x10", "inf", "1e999", "1e3k", "5%"}) {
    EXPECT_EQ(parse_quantity(text), std::nullopt) << text;
  }
}

TEST(Descriptions, HaveASummaryAndDefaultsThatCanBeTyped) {
  for (const auto& [name, entry] : Policies::all()) {
    EXPECT_EQ(spec_name(name), name);
    EXPECT_NE(entry.description.summary, "") << name;
    for (const Parameter& parameter : entry.description.parameters) {
      EXPECT_EQ(parse_value(number_text(parameter.default_value), parameter),
                parameter.default_value);
    }
  }
}

}  // namespace
}  // namespace poolbench::test
