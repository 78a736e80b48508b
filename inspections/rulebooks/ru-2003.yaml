name: ru-2003
extends: ru-2002
title: &title
  en: Russian train movement instruction of 2003, from examination extracts
  ru: Инструкция по движению поездов 2003 года, по экзаменационным выпискам
  uk: Російська інструкція з руху поїздів 2003 року, за екзаменаційними витягами

documents:
  ru-2003:
    title: *title
    short: {en: Russian Instruction 2003, ru: Инструкция по движению 2003, uk: Інструкція РФ 2003}

procedures:
  track.flooding:
    checks:
      flooding:
        limits:
          - {when: "water_level in ['head', 'above_head']", forbidden: true, outcome: unfit, speed_limit_kmh: 10}
          - {when: passport.setting == 'tunnel', forbidden: true, speed_limit_kmh: 35}
          - {forbidden: true, speed_limit_kmh: 20}
        source: {doc: ru-2003, clause: "1.92, 1.93"}
  track.visibility:
    checks:
      visibility:
        limits:
          - {when: visibility_m <= 10, forbidden: true, outcome: unfit, speed_limit_kmh: 10}
          - {forbidden: true}
        source: {doc: ru-2003, clause: "1.85, 1.87"}
